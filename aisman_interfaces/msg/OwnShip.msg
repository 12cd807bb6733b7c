# Own ship's state and steering indices.

std_msgs/Header header
Motion motion
float64 rudder  # [rad] Positive to starboard. NaN without a rudder signal.
float64 length  # [m]

SteeringIndices indices
float64 indices_rudder  # [rad] The rudder angle for which K and T hold.
float64 rudder_offset   # [rad]
string explanation      # What the estimate rests on.
