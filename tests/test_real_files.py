"""The real files give their known answers through the command."""

import json

import pytest

from support import command, data_file, expected_cases

FILES = {
    "CA-HepTh.txt",
    "airfoil1.graph",
    "as-caida20071105.txt",
    "ca-GrQc.txt",
    "cal.cedge",
    "delaunay_n15.graph",
    "email-Enron.txt",
    "facebook_combined.txt",
    "krogan2006_core.txt",
    "lesmis.graph",
    "out.subelj_euroroad_euroroad",
    "sids2.gal",
}
GEOMETRIC = {"270.csv", "airports.csv", "earthquakes.json", "nc.gpkg", "nc.shp", "tartu_city_celltowers_edu.geojson"}
PROBLEMS = {"densest", "k-subgraph", "k-vertex-connected", "k-edge-connected"}


def problem_of(case):
    arguments = case["args"]
    return arguments[arguments.index("--problem") + 1] if "--problem" in arguments else "densest"


CASES = [case for case in expected_cases() if case["file"] in FILES | GEOMETRIC and problem_of(case) in PROBLEMS]


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join([case["file"], *case["args"]]))
def test_known_answer(case):
    run = command("solve", data_file(case["file"]), *case["args"], "--json")
    assert run.exit_code == 0, run.stderr
    result = json.loads(run.stdout)
    status = "infeasible" if case["density_exact"] is None else "optimal"
    assert (result["density_exact"], result["status"], result["verified"]) == (case["density_exact"], status, True)
    if "size" in case:
        assert result["size"] == case["size"]
    if "input_edges" in case and case["file"] not in GEOMETRIC:
        assert f" and {case['input_edges']:,} " in result["input_summary"]


def test_a_column_of_edge_numbers_is_not_taken_for_vertices():
    run = command("solve", data_file("cal.cedge"))
    assert run.exit_code == 2
    assert "--source 2 --target 3" in run.stderr


def test_a_third_column_is_left_unused_with_a_warning():
    assert "Left unused: column 3" in command("solve", data_file("as-caida20071105.txt")).stderr
