"""Places in several files are one input, with the columns of all."""

import csv
import json

import pytest

import densest

JANUARY = """id,name,date,kind,Longitude,Latitude
a,Ann,2021-01-02,theft,2.0000,48.0
b,Bob,2021-01-30,theft,2.0001,48.0
c,Cy,2021-01-30,fraud,,
d,Di,2021-01-31,fraud,2.3,48.3
"""
FEBRUARY = """id,Latitude,Longitude,kind,date,name,outcome
e,48.0001,2.0000,theft,2021-02-01,Ed,open
f,48.0001,2.0001,fraud,2021-02-02,Flo,closed
"""


@pytest.fixture
def months(tmp_path):
    folder = tmp_path / "months"
    folder.mkdir()
    for month, text in enumerate([JANUARY, FEBRUARY, JANUARY.partition("\n")[0]], 1):
        (folder / f"2021-0{month}.csv").write_text(text)
    return folder


def test_the_columns_come_along(months, tmp_path):
    result = densest.solve(months, radius="50m")
    assert (list(result.vertices), result.names) == (list("abef"), ["Ann", "Bob", "Ed", "Flo"])
    assert "2021-01.csv: Skipped 1 row" in " ".join(result.warnings)
    result.save(tmp_path / "out.csv")
    rows = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert [(row["Longitude"], row["outcome"]) for row in rows][1:3] == [("2.0001", ""), ("2.0000", "open")]
    result.save(tmp_path / "out.json")
    densest.verify(months, tmp_path / "out.json")


@pytest.mark.parametrize(
    ("options", "members"),
    [
        ({"window": "7d"}, "bef"),
        ({"where": "kind=theft"}, "abe"),
        ({"where": "date>=2021-02-01"}, "ef"),
        ({"where": "date>=2021-01-10", "window": "4d"}, "bef"),
    ],
)
def test_rows_are_chosen_across_the_files(months, options, members):
    assert list(densest.solve(months, radius="50m", **options).vertices) == list(members)


def test_ids_that_repeat_give_way_to_row_numbers(months):
    (months / "2021-03.csv").write_text(FEBRUARY)
    disks = densest.read(months, radius="50m")
    assert (list(disks.labels), disks.labels_are_rows) == (list(range(7)), True)
    assert "ids repeat" in " ".join(disks.warnings)


@pytest.mark.parametrize("other", ["x,y,r\n1,2,3\n", "u,v\n1,2\n", "start,end\n1,2\n"])
def test_files_that_differ_are_refused(tmp_path, other):
    (tmp_path / "a.csv").write_text("lon,lat,r\n1,2,3\n")
    (tmp_path / "b.csv").write_text(other)
    with pytest.raises(densest.InputError, match=r"b\.csv is a .*, unlike a\.csv"):
        densest.read(tmp_path)
    if "start" in other:
        (tmp_path / "a.csv").write_text(other)
        with pytest.raises(densest.InputError, match="Only edges and places"):
            densest.read(tmp_path)


def test_shapes_are_joined_too(tmp_path):
    for name, west in (("a", 0), ("b", 1), ("c", 5)):
        line = {"type": "LineString", "coordinates": [[west, 0], [west + 1, 0]]}
        features = [{"type": "Feature", "geometry": line, "properties": {"name": name}}]
        (tmp_path / f"{name}.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert densest.solve(tmp_path).names == ["a", "b"]
