"""Names, data frames and attributes: an answer leads back to the user's own data."""

import json
import time

import networkx as nx
import numpy as np
import pytest

import densest
from densest.plugin import using
from fakes import BEST, PAIRS, Fake, plugin
from support import command

pandas = pytest.importorskip("pandas")

STOPS = "stop_code,stop_name,zone,x,y\n007,Mill,a,0,0\n008,Pond,a,1,0\n009,,b,0,1\n010,Far,b,50,50\n"


@pytest.fixture
def stops(tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS)
    return tmp_path / "stops.csv"


def test_an_evident_column_gives_the_names_and_label_chooses_another(stops):
    result = densest.solve(stops, radius=1)
    assert (result.vertices, result.names) == ([0, 1, 2], ["Mill", "Pond", "2"])
    assert ("3 disks, 3 overlaps" in str(result), "Disks     Mill, Pond, 2" in str(result)) == (True, True)
    assert densest.solve(stops, radius=1, label="ZONE").names == ["a", "a", "b"]
    with pytest.raises(densest.InputError, match="Did you mean 'zone'"):
        densest.solve(stops, radius=1, label="zones")
    with pytest.raises(densest.InputError, match="Leave out --label"):
        densest.solve(PAIRS, label="name")


def test_row_numbers_are_called_rows(stops, tmp_path):
    stops.write_text(STOPS.replace("stop_name", "remark"))
    densest.solve(stops, radius=1).save(tmp_path / "result.json")
    assert "Rows      0, 1, 2" in str(densest.Result.load(tmp_path / "result.json"))


def test_changed_names_do_not_verify(stops, tmp_path):
    command("solve", stops, "--radius", 1, "--label", "zone", "--top", 1, "-o", saved := tmp_path / "result.json")
    assert command("verify", stops, saved).exit_code == 0
    saved.write_text(json.dumps(json.loads(saved.read_text()) | {"names": ["a", "b", "b"]}))
    assert "the names are not those" in command("verify", stops, saved).stderr


def test_the_time_is_measured_and_the_bid_is_not_shown():
    with using(plugin(solvers=[Fake("slow", lambda task: time.sleep(0.05) or BEST, seconds=0)])):
        result = densest.solve(PAIRS)
    assert result.seconds >= 0.05
    assert "Solver    slow: expected to be the fastest exact solver\nTime      " in str(result)
    assert "density 0.833, so this is 1.2 times as dense" in str(result)


def test_a_sorted_frame_gives_back_its_own_rows(stops):
    frame = pandas.read_csv(stops, dtype={"stop_code": str}).sort_values("x", ascending=False)
    result = densest.solve(frame, radius=1)
    pandas.testing.assert_frame_equal(result.to_pandas(), frame.iloc[1:])
    assert any("to_pandas()" in warning for warning in result.warnings)
    assert not any("to_pandas()" in warning for warning in densest.solve(frame.sort_index(), radius=1).warnings)
    assert densest.solve(frame, radius=1, where="zone=a").to_pandas().index.tolist() == [1, 0]


def test_a_geodataframe_stays_one_with_its_groups():
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")
    boxes = [shapely.box(x, 0, x + 2, 1) for x in (20, 0, 21, 1, 1.5)]
    frame = geopandas.GeoDataFrame({"group": list("vwxyz")}, geometry=boxes, index=list("edcba"), crs=3857)
    rows = densest.solve(frame, top=2).to_pandas()
    assert (type(rows), rows.crs, rows.index.tolist()) == (geopandas.GeoDataFrame, frame.crs, list("dbaec"))
    assert (rows["group"].tolist(), rows["input_group"].tolist()) == ([1, 1, 1, 2, 2], list("wyzvx"))
    assert densest.solve(frame.geometry).to_pandas().index.tolist() == list("dba")


def test_a_file_gives_typed_rows(stops):
    rows = densest.solve(stops, radius=1).to_pandas()
    assert (rows["x"].tolist(), rows["stop_code"].tolist(), rows.index.name) == (
        [0, 1, 0],
        ["007", "008", "009"],
        "row",
    )
    assert list(densest.solve(densest.Disks([0, 1], [0, 0], 1)).to_pandas()) == ["x", "y", "radius"]


def test_a_graph_gives_its_vertices_with_their_attributes_and_weight_inside():
    club = nx.karate_club_graph()
    result = densest.solve(club, weight=True, top=2)
    rows = result.to_pandas()
    for number, group in enumerate(result.groups, 1):
        own = rows[rows["group"] == number]
        assert own["weight_inside"].to_dict() == dict(club.subgraph(group.vertices).degree(weight="weight"))
        assert own["club"].to_dict() == {vertex: club.nodes[vertex]["club"] for vertex in group.vertices}


def test_sides_are_a_column():
    rows = densest.solve([(u, v) for u in "ab" for v in "xy"] + [("x", "a")], "directed").to_pandas()
    assert rows.sort_index().to_dict("list") == {
        "weight_inside": [2] * 4,
        "side": ["source"] * 2 + ["target"] * 2,
        "weight_outside": [1, 0, 1, 0],
    }


def with_attributes():
    graph = nx.lollipop_graph("abcd", "yz")
    for place, (vertex, attributes) in enumerate(graph.nodes(data=True)):
        attributes.update(age=20 + place, town=f"<{vertex}>")
    for place, (_, _, attributes) in enumerate(graph.edges(data=True)):
        attributes.update(since=2000 + place, trust=place / 4)
    return graph


@pytest.mark.parametrize("write", [None, nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_attributes_reach_networkx_and_the_graph_files(write, tmp_path):
    data = source = with_attributes()
    if write:
        write(source, data := tmp_path / "input")
    result, graphs = densest.solve(data), []
    for name, read in {"out.graphml": nx.read_graphml, "out.gexf": nx.read_gexf}.items():
        result.save(tmp_path / name)
        graphs.append(nx.relabel_nodes(graph := read(tmp_path / name), dict(graph.nodes(data="label"))))
    for graph in (result.to_networkx(), *graphs):
        assert sorted(graph) == list("abcd")
        assert all(graph.nodes[vertex].items() >= source.nodes[vertex].items() for vertex in graph)
        assert all(graph.edges[edge].items() >= source.edges[edge].items() for edge in graph.edges)


def test_a_table_of_edges_keeps_its_other_columns(tmp_path):
    (path := tmp_path / "calls.csv").write_text(
        "from,to,kind\n1,2,a\n3,2,b\n2,1,c\n1,3,d\n3,9,e\n8,9,f\n1,4,g\n2,4,h\n"
    )
    for data in (path, pandas.read_csv(path)):
        kinds = {(u, v): kind for u, v, kind in densest.solve(data).to_networkx().edges(data="kind")}
        assert kinds == {(1, 2): "a", (2, 3): "b", (1, 3): "d", (1, 4): "g", (2, 4): "h"}


def test_a_graph_with_names_writes_them(tmp_path):
    graph = nx.complete_graph(2)
    nx.set_node_attributes(graph, dict(enumerate(["Ann", "Bob"])), "name")
    densest.solve(graph).save(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().split() == [
        "vertex,name,weight_inside,weight_outside",
        "0,Ann,1,0",
        "1,Bob,1,0",
    ]
    assert densest.read(graph).subset(np.array([1])).names_of(np.array([0])) == ["Bob"]
