"""The real files give their known answers through the command."""

import json

import pytest

import densest
from support import command, data_file, expected_cases

GEOMETRIC = {"270.csv", "airports.csv", "earthquakes.json", "nc.gpkg", "nc.shp", "tartu_city_celltowers_edu.geojson"}
INTERVALS = {"simpleRepeats.chr1.bed.gz", "taxis.csv"}
IMPLICIT = GEOMETRIC | INTERVALS
CASES = list(expected_cases())


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_known_answer(case):
    run = command("solve", data_file(case["file"]), *case["args"], "--json")
    assert run.exit_code == 0, run.stderr
    result = json.loads(run.stdout)
    status = "infeasible" if case["density_exact"] is None else "optimal"
    assert (result["density_exact"], result["status"], result["verified"]) == (case["density_exact"], status, True)
    if "size" in case:
        assert result["size"] == case["size"]
    if "input_edges" in case and case["file"] not in IMPLICIT:
        assert f" and {case['input_edges']:,} " in result["input_summary"]


@pytest.mark.parametrize(
    "case",
    # The 35 million pairs of 270.csv take too much memory to list.
    [case for case in CASES if "input_edges" in case and case["file"] in IMPLICIT - {"270.csv"}],
    ids=lambda case: case["file"],
)
def test_known_number_of_intersecting_pairs(case):
    flags, values = case["args"][::2], case["args"][1::2]
    options = {flag.removeprefix("--"): value for flag, value in zip(flags, values, strict=True)}
    assert densest.as_graph(data_file(case["file"]), **options).m == case["input_edges"]


def test_a_column_of_edge_numbers_is_not_taken_for_vertices():
    run = command("solve", data_file("cal.cedge"))
    assert run.exit_code == 2
    assert "--source 2 --target 3" in run.stderr


def test_a_third_column_is_left_unused_with_a_warning():
    assert "Left unused: column 3" in command("solve", data_file("as-caida20071105.txt")).stderr
