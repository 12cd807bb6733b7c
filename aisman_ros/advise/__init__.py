"""The manoeuvre that clears the traffic, with its rudder and distance bounds."""
