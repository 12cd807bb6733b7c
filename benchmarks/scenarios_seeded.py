"""Sails every kind of seeded situation with a small craft, a cargo ship and a VLCC."""

import argparse

from closed_loop import judge

from aisman_ros.sim.situations import OWN_SHIPS, SituationKind, generate


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=6, help="situations of each kind for each ship")
    parser.add_argument("--first-seed", type=int, default=1000)
    arguments = parser.parse_args()
    faults = []
    print(f"{'Kind':<20}{'Runs':>5}{'Roles right':>14}{'Distance kept':>15}{'No manoeuvre':>14}{'One':>5}{'More':>6}")
    for kind in SituationKind:
        verdicts = []
        for index in range(arguments.seeds * len(OWN_SHIPS)):
            own_ship, seed = list(OWN_SHIPS)[index % len(OWN_SHIPS)], arguments.first_seed + index
            # As in `aisman scenario --generate`, the place is made up and so has no coast.
            verdict = judge(generate(kind, own_ship, seed), seed, coastline=False)[1]
            verdicts.append(verdict)
            needless = (
                ["advised a needless manoeuvre"] if kind is SituationKind.SAFE_PASSING and verdict.alterations else []
            )
            command = f"aisman scenario --generate {kind.value} --own-ship {own_ship} --seed {seed}"
            faults += [f"{command}: {fault}" for fault in (*verdict.faults, *needless)]
        roles = f"{sum(each.roles_right for each in verdicts)}/{sum(each.targets for each in verdicts)}"
        kept = sum(each.least_share >= 1.0 for each in verdicts)
        none, one, more = (sum(min(each.alterations, 2) == count for each in verdicts) for count in range(3))
        print(f"{kind.value:<20}{len(verdicts):>5}{roles:>14}{kept:>15}{none:>14}{one:>5}{more:>6}", flush=True)
    print("\n".join(faults) or "No fault.")


if __name__ == "__main__":
    main()
