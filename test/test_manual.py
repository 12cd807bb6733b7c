"""Every command in the manual runs as printed, with nothing outside the repository."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from aisman_ros.cli.main import COMMANDS, _parser

ROOT = Path(__file__).parents[1]
OUTPUTS = {"save", "report", "record", "plot", "od", "rudder", "rudder_plot", "map", "flow_map", "output"}
QUICK = (
    "advise",
    "identify",
    "validate",
    "targets",
    *(f"waterway {name}" for name in ("area", "risk", "refit", "tracks")),
)
"""These are run. Of the others, the options are parsed and the input files are looked for."""

_NAME = "|".join(COMMANDS)
_PROGRAM = re.compile(rf"(?:\$ )?(?:\w+=\S+ )*(?:(?:\S*/)?aisman|\./run) ((?:{_NAME})\b.*)|(cp config/.*)")


def commands(page):
    """The lines of code blocks, and the README's table of commands."""
    text, fenced = re.sub(r"\\\n", " ", page.read_text()), False
    for line in text.splitlines():
        fenced ^= line.lstrip().startswith("```")
        if (fenced or line.startswith("    ")) and (found := _PROGRAM.fullmatch(line.strip())):
            yield found[1] or found[2]
        elif page.name == "README.md" and (found := re.match(rf"\| `((?:{_NAME}) [^`]*)`", line)):
            yield found[1]


def files_of(arguments):
    """Each file that the command names, and whether it is written."""
    for name, value in vars(arguments).items():
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, Path):
                yield each, name in OUTPUTS
            elif found := re.search(r"\w\.files?\W+([\w./-]+)", str(each)):
                yield Path(found[1]), False


PAGES = [page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))) if any(commands(page))]


def test_the_commands_are_found():
    assert sum(len([*commands(page)]) for page in PAGES) > 30


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_work_in_their_order(page, aisman, tmp_path, monkeypatch):
    for folder in ("samples", "config"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    for command in commands(page):
        printed = shlex.split(re.split(r" [|>] ", command)[0], comments=True)
        words = [each for word in printed for each in (sorted(map(str, Path().glob(word))) if "*" in word else [word])]
        if words[0] == "cp":
            shutil.copy(*words[1:])
        elif command.startswith(QUICK) or "--help" in words:
            outcome = aisman(*words)
            assert outcome.status == 0, f"{command}: {outcome.err}"
        else:
            for path, is_written in files_of(_parser(words[0]).parse_args(words)):
                assert is_written or (path.exists() and tmp_path in path.resolve().parents), f"{command}: no {path}"
