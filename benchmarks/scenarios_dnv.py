"""Sails DNV's 55 traffic situations in closed loop, and checks roles, passing distances and first turns."""

import argparse
import statistics
import subprocess
import sys
import time
from pathlib import Path

from closed_loop import judge
from tqdm import tqdm

from aisman_ros.formats.situation import load_situation

SITUATIONS = Path(__file__).resolve().parents[2] / "shared" / "data" / "scenarios" / "dnv"


def command_seconds(path: Path) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "aisman_ros", "scenario", path, "--json"], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SITUATIONS, help="others from DNV's generator")
    folder = parser.parse_args().folder
    situations = {path: load_situation(path) for path in sorted(folder.glob("*.json"))}
    # The generator leaves out a target that it cannot place, and keeps her in the title.
    paths = [path for path, each in situations.items() if len(each.targets) == len(each.title.split(", "))]
    if not paths:
        print(f"Skipped: no situations in {folder}.")
        return 0
    verdicts = {path: judge(situations[path])[1] for path in tqdm(paths, disable=None)}
    every = verdicts.values()
    print(f"Roles that agree with the titles: {sum(v.roles_right for v in every)} of {sum(v.targets for v in every)}")
    print(f"Situations that keep the distance: {sum(v.least_share >= 1.0 for v in every)} of {len(paths)}")
    print(f"Closest passing: {min(v.least_share for v in every):.2f} times the distance to keep")
    print(f"Cleared with one manoeuvre: {sum(v.alterations == 1 for v in every)} of {len(paths)}")
    if others := [path.name for path, verdict in verdicts.items() if verdict.alterations != 1]:
        print(f"With none or several: {', '.join(others)}")
    slowest = max(paths, key=lambda path: verdicts[path].seconds)
    median = statistics.median(v.seconds for v in every)
    print(f"CPU time: median {median:.2f} s, most {verdicts[slowest].seconds:.2f} s ({slowest.name})")
    print(f"That one as a whole command, by the wall clock: {command_seconds(slowest):.2f} s")
    faults = [f"{path.name}: {fault}" for path, verdict in verdicts.items() for fault in verdict.faults]
    print("\n".join(faults) or "No fault in distance, side of the first turn, standing on or crossing ahead.")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
