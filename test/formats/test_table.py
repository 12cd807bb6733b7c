import csv
import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aisman_ros.formats.table import LONGEST_LINE, Table, write_table
from aisman_ros.ship.errors import InputError

PLAIN = "name,speed\nÅsa,1.5\nBo,-2.25\n"


def read(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with Table(path, ["name", "speed"]) as table:
        name, speed = table.column("name"), table.column("speed")
        return [(row.cells[name], table.number(row, speed)) for row in table.rows()]


@pytest.mark.parametrize(
    "content",
    [
        *(PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1")),
        gzip.compress(PLAIN.encode("utf-16"), mtime=0),
        *(PLAIN.replace(",", separator) for separator in ("\t", ";", "|", "   ", " , ")),
        *(PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", "\n,\n", " \n")),
        PLAIN.replace(",", ";").replace(".", ","),
        'name,speed\n"Åsa" ,"1,5"\nBo,"−2,25"',
        "sep=;\nSea trial, day 2, calm;\nShip:;Yukun\n\n NAME ;Speed\nÅsa;1.5\nBo;-2.25",
        '"na\nme",speed\nÅsa,1.5\nBo,-2.25\n\0\0\0',
        "name,speed\nÅsa,1.5\n\ufeffname,speed\nBo,-2.25\n",
    ],
)
def test_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path / "table.csv", content) == [("Åsa", 1.5), ("Bo", -2.25)]


def test_a_quote_that_never_closes_swallows_no_rows(tmp_path):
    assert read(tmp_path / "table.csv", 'name,speed\n"A,1\nB,2\nC\n') == [('"A', 1), ("B", 2), ("C", None)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("1,2\n3,4\n", "line 1: found no header"),
        ("name,speed\n\nA,fast\n", "line 3: column 'speed': 'fast' is not a number"),
        ("name;speed\nA;1,234\n", "decimal or a thousands comma"),
        ("name,speed\n" + "x" * (LONGEST_LINE + 1), "line 2: longer than the limit"),
        (b"PK\x03\x04", "save the table as CSV"),
        (gzip.compress(PLAIN.encode())[:-9], "cut off"),
        (gzip.compress((b" " * 60_000 + b"\n") * 400), "more than 200 times"),
    ],
    ids=range(8),
)
def test_refuses_with_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / "table.csv", content)


@given(st.sampled_from([b"", b"\x1f\x8b", b"\xff\xfe", b"a,b\n"]), st.binary() | st.text('a1,;"\n. ').map(str.encode))
def test_no_bytes_crash_it(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(start + rest)
    try:
        with Table(path) as table:
            assert all(len(row.cells) >= len(table.header) for row in table.rows())
    except InputError as error:
        assert str(path) in str(error)


def test_written_text_is_no_formula(tmp_path):
    path = tmp_path / "out.csv"
    write_table(path, ["name", "value"], [["=1+1", -5.0], ["\t@SUM(A1)", None], ["a;=2", 1]])
    assert list(csv.reader(path.read_text().splitlines()))[1:] == [["'=1+1", "-5.0"], ["' @SUM(A1)", ""], ["a;=2", "1"]]
    assert '"a;=2"' in path.read_text()
