"""`aisman targets` beside DuckDB on a made-up table in the Danish format, in CPU time and peak memory.

DuckDB reads every column into a table, on one thread. Its time leaves out the start of Python, and ours does not.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TESTS = Path(__file__).parents[1] / "test"
SECONDS = 4800
ROWS_OF_A_STATION = 517
MAKE = """
import itertools, sys
sys.path.insert(0, sys.argv[1])
from support.archive import danish_lines
lines = danish_lines(int(sys.argv[3]), int(sys.argv[4]), day=int(sys.argv[5]))
if sys.argv[6] == "False":
    lines = [line for line, _ in itertools.groupby(lines)]
open(sys.argv[2], "w").write("\\n".join(lines) + "\\n")
"""
DUCKDB = """
import duckdb, sys, time
database = duckdb.connect(config={"threads": 1})
database.execute("set enable_progress_bar = false")
began = time.process_time()
database.execute("create table reports as select * from read_csv(?)", [sys.argv[1]])
print(time.process_time() - began)
"""
AISMAN = "import sys; from aisman_ros.cli.main import main; sys.exit(main())"
NO_ARROW = "import sys; sys.modules['pyarrow'] = None; "


def run(program: str, *words: object) -> tuple[bytes, float, float]:
    """The output, the seconds of CPU with those of its workers, and the peak memory of one process in MB."""
    with subprocess.Popen([sys.executable, "-c", program, *map(str, words)], stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"a run has failed: {words}")
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000.0


def make(path: Path, rows: int, copies: bool, day: int = 0) -> None:
    run(MAKE, TESTS, path, rows // ROWS_OF_A_STATION, SECONDS, day, copies)


def speed(folder: Path, arguments: argparse.Namespace) -> None:
    table = folder / "table.csv"
    make(table, arguments.rows, not arguments.no_copies)
    peer = min(float(run(DUCKDB, table)[0]) for _ in range(3))
    print(f"DuckDB, least of three: {peer:.2f} s")
    ways = {"aisman targets": (AISMAN,), "with --method prior, so without fits": (AISMAN, "--method", "prior")}
    if arguments.all_ways:
        ways |= {"with --jobs 2": (AISMAN, "--jobs", 2), "without pyarrow": (NO_ARROW + AISMAN,)}
    first = None
    for name, (program, *options) in ways.items():
        output, seconds, memory = run(program, "targets", table, "--json", *options)
        result = json.loads(output)
        if first is None:
            first, ships = result, result["targets"]
            print(f"{result['lines']['read']} rows, {len(ships)} ships, {sum(ship['turns'] for ship in ships)} turns")
        same = ", the same result" if result is not first and result == first else ""
        print(f"{name}: {seconds:.1f} s, {seconds / peer:.1f} times DuckDB, {memory:.0f} MB{same}", flush=True)


def memory(folder: Path, arguments: argparse.Namespace) -> None:
    files = [folder / f"day{day}.csv" for day in range(arguments.days)]
    for day, file in enumerate(files):
        make(file, arguments.rows, not arguments.no_copies, day)
    for some in (files[: len(files) // 3], files):
        output, _, peak = run(AISMAN, "targets", *some, "--json", "--passages", "--od", folder / "od.parquet")
        result = json.loads(output)
        print(f"{len(some)} days, {result['lines']['read']} rows, {result['passages']} passages: {peak:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="about so many in a file, with the copies")
    parser.add_argument("--no-copies", action="store_true", help="leave out the rows that repeat the one before")
    parser.add_argument("--all-ways", action="store_true", help="also on two cores, and without pyarrow")
    parser.add_argument("--days", type=int, help="instead, the memory for so many files and for a third of them")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (memory if arguments.days else speed)(Path(folder), arguments)


if __name__ == "__main__":
    main()
