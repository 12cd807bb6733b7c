# The advice at one instant. It is published every second, and at once for a new danger.
#
# In all these messages units are SI, headings run clockwise from true north, and signed angles are positive to
# starboard. NaN means "not known" or "does not apply".

uint8 STATUS_INVALID=0            # No advice can be given. This is never an all clear: read `problems`.
uint8 STATUS_CLEAR=1              # No action is needed.
uint8 STATUS_STAND_ON=2           # Hold course and speed.
uint8 STATUS_ALTER=3              # An avoiding manoeuvre is advised and has not begun.
uint8 STATUS_TURNING=4            # The turn is under way.
uint8 STATUS_PASSING=5            # The turn is made. Hold this course until it is safe to resume.
uint8 STATUS_RESUME=6             # The danger is past, and the plan leads back.
uint8 STATUS_NO_SAFE_MANOEUVRE=7  # Nothing keeps the passing distance. The plan is the best there is.

std_msgs/Header header
builtin_interfaces/Time valid_until  # After this the advice is void. An advisor that has died sends nothing more.
bool valid
uint8 status
bool helm_suffices  # False when the advice is invalid, needs a lower speed or cannot keep clear: call the officer.
uint8 rule          # Of the COLREGs. 0 where none applies.
string order        # A few helm words.
string text         # The advice in short sentences.
string reason

Alert alert
uint32 alarm        # 0 without an alarm. Each new danger, and each turn for the worse, has a new number.
uint32 sound_number    # Make one short sound when this rises.
bool sound_continuous  # Sound on while this is true.
Notice[] notices
string[] problems   # Why the advice is invalid.
string[] caveats    # What weakens it.

bool has_plan
Plan plan           # The avoiding manoeuvre, or the way back.
bool has_stand_on
StandOn stand_on
bool has_route      # False without a route, far from it, or without own position.
Route route

Settings settings
OwnShip own
uint32 target_count     # Listed or not.
Encounter[] encounters  # The 50 most dangerous, the worst first.
