"""Topic and service names. All but the last two are relative, so that a namespace moves them together."""

NMEA = "aisman/nmea"
NMEA_SENTENCE = "nmea_sentence"
IMU = "imu/data"
JOINT_STATES = "joint_states"
FIX = "fix"
VELOCITY = "vel"
ODOMETRY = "odom"

INDICES = "aisman/own_ship/indices"
ADVISORY = "aisman/advisory"
BOUNDS = "aisman/advisory/bounds"
RUDDER_PLAN = "aisman/advisory/rudder_plan"
PATH = "aisman/advisory/path"
TARGETS = "aisman/targets"
CHART = "aisman/chart"
ROUTE = "aisman/route"
MARKERS = "aisman/markers"
TRIAL = "aisman/trial"
ACKNOWLEDGE = "aisman/acknowledge"

RESET_LEARNING = "aisman/own_ship/reset"
RUDDER_ORDER = "rudder_order"
"""Only the simulator listens to it, and no node of ours publishes it."""

OWN_STATE = "aisman/internal/own_state"
PORTS = "aisman/internal/ports"
TRAFFIC = "aisman/internal/traffic"
PROGRESS = "aisman/internal/progress"
SETTINGS = "aisman/internal/settings"
SETTINGS_IN_FORCE = "aisman/internal/settings_in_force"

DIAGNOSTICS = "/diagnostics"
CLOCK = "/clock"


def request_topic(answers: str) -> str:
    """Where the advisor takes the requests that it answers on that topic."""
    return f"{answers}/request"
