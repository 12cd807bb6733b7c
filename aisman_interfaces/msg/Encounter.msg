# A target as seen from own ship, at the advisory's stamp.

# Own ship's role. It is held until the target is past and clear.
uint8 ROLE_NONE=0
uint8 ROLE_HO=1     # Head-on.
uint8 ROLE_CR_GW=2  # Crossing, and own ship gives way.
uint8 ROLE_CR_SO=3  # Crossing, and own ship stands on.
uint8 ROLE_OT_GW=4  # Own ship overtakes.
uint8 ROLE_OT_SO=5  # Own ship is overtaken.

uint8 DUTY_NONE=0
uint8 DUTY_GIVE_WAY=1
uint8 DUTY_STAND_ON=2

Target target
float64 north    # [m] From own ship.
float64 east     # [m]
float64 range    # [m]
float64 bearing  # [rad] Clockwise from true north.

float64 dcpa                # [m] Centre to centre, if both hold on.
float64 tcpa                # [s] Negative once the range opens.
float64 bow_crossing_range  # [m] Positive ahead, negative astern. NaN if the target never crosses own heading line.
float64 cpa_after           # [m] Along the plan. NaN where there is no plan, or the plan does not list the target.
float64 required_distance   # [m] The passing distance, with size and track uncertainty allowed for.
float64 danger_distance     # [m] Centre to centre. A closer passing is a danger, and not only closer than wanted.
float64 domain_ahead        # [m] How far the required distance reaches ahead of own ship.
float64 time_to_last_moment # [s] Until own ship's helm alone can no longer keep clear.

float64 danger  # From 0 to 1, for ranking.
bool at_risk    # Risk of collision exists now.
Alert alert
bool acknowledged
bool passing_agreed
bool in_company  # The target keeps station with own ship, as a tug or a pilot boat does.

uint8 role
uint8 duty  # Own ship's.
uint8 rule  # Of the COLREGs. 0 where none applies.
string reason
