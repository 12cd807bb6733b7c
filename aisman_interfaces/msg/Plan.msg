# A manoeuvre and its bounds. Times count from the advisory's stamp.

float64 course_change  # [rad] The whole alteration. It does not shrink as the ship turns. 0 is to hold the heading.
float64 new_heading    # [rad] To steady on.
float64 new_speed      # [m/s] Through the water, ordered at the wheel-over. NaN leaves the engine as it is.

float64 rudder      # [rad] Recommended, signed.
float64 rudder_min  # [rad] A magnitude. Any angle from rudder_min to rudder_max will do.
float64 rudder_max  # [rad] A magnitude.

float64 operation_distance         # [m] From the wheel-over to the turning point, where the old and new tracks cross.
float64 operation_distance_min     # [m]
float64 operation_distance_max     # [m]
float64 distance_to_turning_point  # [m]

float64 time_to_wheel_over         # [s] 0 once it is due.
float64 time_to_latest_wheel_over  # [s] After this the plan does not keep the passing distance.
float64 time_to_resume             # [s] NaN while it is not in sight.

float64 hold            # [s] From the rudder order until the counter-rudder is ordered.
float64 counter_rudder  # [rad] Signed.
float64 counter_hold    # [s] From that order until midships is ordered.

float64 swept_width               # [m] The widest lane that the hull covers in the turn.
float64 channel_exit_probability  # From 0 to 1. NaN outside a channel.
string[] relaxed                  # The limits that were given up.

HelmPoint[] helm  # The predicted rudder, linear between the points.
PathPoint[] path  # The predicted track over ground.
