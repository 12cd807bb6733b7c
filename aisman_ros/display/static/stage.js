// How far the advised turn has come. A plan keeps its bounds after the turn is made, and the statuses
// `resume` and `no_safe_manoeuvre` last through every stage, so the status cannot tell.

export const Stage = Object.freeze({ WAITING: "waiting", SWINGING: "swinging", MEETING: "meeting" });

const BY_PHASE = { advised: Stage.WAITING, turning: Stage.SWINGING, steadying: Stage.MEETING, steady: null };
const COUNTER_WITHIN_S = 2;
const RUDDER_ON = 0.8;

// Null with no turn to make: a plan may also be to hold on, or to change speed alone.
export function turnStage({ status, plan, decision }) {
  if (!plan?.rudder_max_deg || status === "passing") return null;
  const phase = decision?.state.split(".").at(-1);
  if (phase in BY_PHASE) return BY_PHASE[phase];
  // A bag of an earlier release has no decision. The helm that is still to come tells then.
  if (status === "alter" || plan.time_to_wheel_over_s > 0) return Stage.WAITING;
  if (plan.helm.slice(1).every(([, angle]) => !angle)) return null;
  if (timeToCounterRudder(plan) < COUNTER_WITHIN_S) return Stage.MEETING;
  const isOn = Math.sign(plan.course_change_deg) * plan.helm[0][1] >= RUDDER_ON * plan.rudder_min_deg;
  return status === "turning" || isOn ? Stage.SWINGING : Stage.WAITING;
}

// Until the last of the helm's corners on the advised side.
export function timeToCounterRudder({ helm, course_change_deg: change }) {
  const toCome = helm.slice(1).filter(([, angle]) => angle * change > 0);
  return toCome.at(-1)?.[0] ?? 0;
}
