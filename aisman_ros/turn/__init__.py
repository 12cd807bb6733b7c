"""The predicted turn, and the bounds on rudder and distance."""
