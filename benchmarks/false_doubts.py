"""How much of the time the advice is invalid on real logs, and why, beside another checkout."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
LOGS = ("avnav_20130801.nmea", "avnav_20160815.nmea.gz", "opencpn_Hakefjord.log", "signalk_gofree-merrimac.log")
"""Those that have an own ship."""

# It runs in each checkout, and so uses only what both have.
COUNT = """
import collections, json, pathlib, sys
from aisman_ros.configuration import Configuration
from aisman_ros.formats.recordings import Recording
from aisman_ros.pipeline import Pipeline
from aisman_ros.voyage import advise_along

seconds, causes = collections.Counter(), collections.Counter()
for advisory in advise_along(Recording(pathlib.Path(sys.argv[1])), Pipeline(Configuration())):
    seconds.update(all=1, invalid=not advisory.valid, overruled=bool(getattr(advisory.own, "notices", ())))
    causes.update(advisory.problems)
print(json.dumps([seconds, causes]))
"""


def counted(checkout: Path, log: Path) -> tuple[dict[str, int], dict[str, int]]:
    environment = {**os.environ, "PYTHONPATH": str(checkout)}
    output = subprocess.check_output([sys.executable, "-c", COUNT, str(log)], cwd=checkout, env=environment)
    seconds, causes = json.loads(output)
    return seconds, causes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", type=Path, help="a checkout to compare with")
    parser.add_argument("--logs", type=Path, default=CHECKOUT.parent / "shared" / "data" / "ais")
    arguments = parser.parse_args()
    for name in LOGS:
        log = (arguments.logs / name).resolve()
        (before, old_causes), (after, causes) = (
            counted(each.resolve(), log) for each in (arguments.baseline, CHECKOUT)
        )
        print(
            f"{name}: {after['all']} s. Invalid {after['invalid']} s ({after['invalid'] / after['all']:.2%}), baseline "
            f"{before['invalid']} s ({before['invalid'] / before['all']:.2%}). "
            f"A reading of own ship is overruled for {after['overruled']} s."
        )
        for cause, count in causes.items():
            if count > old_causes.get(cause, 0):
                print(f"    {count - old_causes.get(cause, 0)} s more: {cause}")


if __name__ == "__main__":
    main()
