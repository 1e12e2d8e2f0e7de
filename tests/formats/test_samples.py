"""Small files as other programs export them, each with its right result."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import shapely

import densest
from support import command

SAMPLES = Path(__file__).with_name("samples")


@pytest.mark.parametrize(
    ("name", "options", "title", "density", "size", "warning"),
    [
        ("k4.sif", {}, "SIF", "3/2", 4, ""),
        ("genes.gff", {}, "GFF", "3/2", 4, ""),
        ("ensembl.narrowPeak", {}, "narrowPeak", "1/2", 2, ""),
        ("adjlist.txt", {"format": "adjlist"}, "adjacency list", "3/2", 4, ""),
        ("gephi_adj.csv", {"format": "adjlist"}, "adjacency list", "3/2", 4, ""),
        ("flow.max", {}, "DIMACS", "3/4", 4, "--weight capacity"),
        ("net.cyjs", {}, "Cytoscape JSON", "1", 3, ""),
        ("feature_node.json", {}, "node-link JSON", "1/2", 2, ""),
        ("streets.geojson", {"source": "u", "target": "v"}, "GeoJSON", "4/5", 5, ""),
        ("streets.geojson", {}, "GeoJSON", "4/5", 5, "--crs lonlat"),
        ("streets.geojson", {"crs": "lonlat"}, "GeoJSON", "3/2", 4, ""),
        ("timed_weights.gexf", {"weight": True, "duplicates": "max"}, "GEXF", "35", 2, "times"),
        ("timed_weights.gexf", {"weight": "Weight", "duplicates": "sum"}, "GEXF", "60", 2, "times"),
        ("timed_edges.gexf", {}, "GEXF", "1", 3, "times"),
        ("noweight.gexf", {"weight": True}, "GEXF", "1/2", 2, "default"),
        ("weight_case.gml", {"weight": "weight"}, "GML", "1", 3, ""),
        ("weight_case.gml", {"weight": "Weight"}, "GML", "10", 3, ""),
        ("weight_case.graphml", {"weight": True}, "GraphML", "1", 3, ""),
        ("weight_case.graphml", {"weight": "Weight"}, "GraphML", "10", 3, ""),
        ("fortran.mtx", {"weight": True}, "Matrix Market", "3/4", 2, "stored zero"),
        ("null_geometry.geojson", {}, "GeoJSON", "1/2", 2, "no geometry"),
        ("titled.net", {}, "Pajek", "1/2", 2, "Skipped line 1"),
        ("real_weights.graph", {"weight": True}, "METIS", "3/4", 2, ""),
    ],
)
def test_result(name, options, title, density, size, warning):
    data = densest.read(SAMPLES / name, **options)
    result = densest.solve(data, **({"weight": True} if data.weighted else {}))
    assert (data.reading[0], result.density_exact, result.size) == (title, Fraction(density), size)
    assert warning in " ".join(data.warnings) if warning else not data.warnings


@pytest.mark.parametrize(("name", "kind", "n"), [("not_bed.tsv", "graph", 4), ("bare_polygon.json", "shapes", 1)])
def test_kind(name, kind, n):
    data = densest.read(SAMPLES / name)
    assert (data.kind, data.n) == (kind, n)


@pytest.mark.parametrize(
    ("name", "weight", "message"), [("cut.mtx", False, "line 5"), ("timed_weights.gexf", True, "line 4.*--duplicates")]
)
def test_refusal(name, weight, message):
    with pytest.raises(densest.InputError, match=message):
        densest.read(SAMPLES / name, weight=weight)


@pytest.mark.parametrize(
    ("name", "labels", "column", "cells"),
    [
        ("yed.graphml", ["n0", "n1", "n2"], "label", ["Oak", "Elm", "Ash"]),
        ("named.gml", [0, 1, 2], "name", ["Ann", "Bob", "Cy"]),
        ("id_case.gml", ["a", "b", "c"], "ID", [3, 1, 2]),
    ],
)
def test_node_attributes_are_columns(name, labels, column, cells):
    graph = densest.read(SAMPLES / name)
    assert (graph.labels_of(np.arange(3)), dict(graph.columns_of(np.arange(3)))[column]) == (labels, cells)


def test_a_csv_of_a_graph_lists_its_vertices(tmp_path):
    command("solve", SAMPLES / "id_case.gml", "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().split() == [
        "vertex,weight_inside,weight_outside",
        "a,2,0",
        "b,2,0",
        "c,2,0",
    ]


def test_written_rings_run_anticlockwise_and_ids_differ(tmp_path):
    command("solve", SAMPLES / "clockwise.geojson", "-o", tmp_path / "out.geojson")
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [shapely.geometry.shape(each["geometry"]).exterior.is_ccw for each in features] == [True] * 3
    assert len({each["id"] for each in features}) == 3
