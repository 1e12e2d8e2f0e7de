"""BED files, and tables of numbers or timestamps."""

import gzip
from datetime import datetime

import pandas as pd
import pyarrow as pa
import pytest

import densest
from support import command

BED = "browser position chr1:1-9\ntrack name=a\n# note\nchr1\t0\t5\tx y\nchr1\t4\t9\tz\nchr2\t0\t9\tw\n"


def saved(folder, text, name="rows.csv"):
    path = folder / name
    path.write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
    return path


@pytest.mark.parametrize("name", ["a.bed", "a.bed.gz", "a.txt"])
def test_bed_keeps_chromosomes_apart_and_its_columns(tmp_path, name):
    assert command("solve", saved(tmp_path, BED, name), "-o", tmp_path / "out.csv").exit_code == 0
    rows = (tmp_path / "out.csv").read_text().splitlines()
    assert rows == ["chrom,chromStart,chromEnd,name", "chr1,0,5,x y", "chr1,4,9,z"]


@pytest.mark.parametrize("line", ["chr1\t5", "chr1\t9\t5", "chr1\tx\t5"])
def test_a_bad_bed_line_is_named(tmp_path, line):
    with pytest.raises(densest.InputError, match="line 7"):
        densest.read(saved(tmp_path, BED + line, "a.bed"))


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-31 14:05",
        "2024-03-31T16:05:00+02:00",
        "2024-03-31T14:05:00.000Z",
        "20240331T140500Z",
        "2024/3/31 14:05 UTC",
        "31.03.2024 14:05",
        "3/31/2024 2:05 PM",
        "31-Mar-2024 14:05",
        "March 31st, 2024 at 2:05 p.m.",
        "Sun, 31 Mar 2024 09:05:00 -0500",
        "Sun Mar 31 14:05:00 2024",
        "2024-03-31 17:05 Europe/Tallinn",
    ],
)
def test_spellings_of_one_moment(tmp_path, text):
    intervals = densest.read(saved(tmp_path, f'Start,End\n"{text}","{text}"\n'))
    assert intervals.start.tolist() == [pd.Timestamp("2024-03-31 14:05").value]


def test_a_flag_settles_the_order_of_day_and_month(tmp_path):
    path = saved(tmp_path, "start,end\n01/02/2024,01/03/2024\n02/01/2024,02/02/2024\n")
    assert "--date-order" in command("solve", path).stderr
    assert command("solve", path, "--date-order", "dmy").exit_code == 0
    assert [densest.as_graph(path, date_order=order).m for order in ("dmy", "mdy")] == [1, 0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,2\n4,3", "line 3: the end 3 is before"),
        ("1,2\n4,", "line 3: the end is missing"),
        ("1,2\n4,soon", "line 3: the end 'soon'"),
        ("2024-01-01,2024-01-02\n2024-01-01,", "line 3: the end is missing"),
        ("2024-01-01,2024-02-30", "line 2: '2024-02-30'"),
        ("13/01/2024,01/14/2024", "line 2.*order of day and month"),
        ("2024-01-01 10:00,2024-01-01 11:00Z", "line 2.*with a zone"),
    ],
)
def test_a_bad_row_is_named(tmp_path, rows, message):
    with pytest.raises(densest.InputError, match=message):
        densest.read(saved(tmp_path, f"start,end\n{rows}\n"))


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("a,b,room\n1,5,x\n2,6,x\n3,7,y\n", {"start": "a", "end": "b", "group": "room"}, 1),
        ("chrom,start,end\n1,1,5\n2,2,6\n", {}, 0),
        ("start;end\n0,5;1,5\n1,25;2\n2;3\n", {}, 1),
        ("start,end\n0,100000000000000000001\n100000000000000000000,1e21\n", {}, 1),
        ("start,end\n9:00,10:30\n10:00,11:00\n11:00,24:00\n", {}, 1),
        ("start,end\nOslo,Bergen\nBergen,Voss\n", {}, 2),
    ],
)
def test_tables(tmp_path, text, options, edges):
    assert densest.as_graph(saved(tmp_path, text), **options).m == edges


@pytest.mark.parametrize("zone", [None, "Europe/Tallinn"])
def test_frames_keep_nanoseconds(zone):
    base = pd.Timestamp(datetime(2024, 1, 1), tz=zone)
    frame = pd.DataFrame({"start": [0, 1, 2], "end": [2, 2, 3]}).map(lambda each: base + pd.Timedelta(each, "ns"))
    assert densest.as_graph(frame).m == densest.as_graph(pa.table(frame)).m == 1
    assert densest.as_graph(densest.Intervals(frame["start"], frame["end"])).m == 1
