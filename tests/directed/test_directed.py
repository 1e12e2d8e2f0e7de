import json
import math
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest.plugin import Certificate
from support import ROOT, SMALL_WEIGHTS, WIDE_WEIGHTS, command

REAL = ROOT.parent / "shared" / "cases" / "real"


@st.composite
def digraphs(draw, most=7):
    n, share = draw(st.integers(1, most)), draw(st.sampled_from([0.2, 0.4, 0.7]))
    graph = nx.gnp_random_graph(n, share, seed=draw(st.integers(0, 10**6)), directed=True)
    if (weights := draw(st.sampled_from([None, SMALL_WEIGHTS, WIDE_WEIGHTS]))) is not None:
        for _, _, attributes in graph.edges(data=True):
            attributes["weight"] = draw(weights)
    return graph


def exhaustive_square(graph):
    """For each set of sources, the best targets are those that get the most from it."""
    best = Fraction(0)
    for sources in (each for size in range(1, len(graph) + 1) for each in combinations(graph, size)):
        into = [
            sum((Fraction(str(graph[u][v].get("weight", 1))) for u in sources if v in graph[u]), Fraction(0))
            for v in graph
        ]
        totals = np.cumsum(sorted(into, reverse=True))
        best = max(best, *(total**2 / (len(sources) * size) for size, total in enumerate(totals, 1)))
    return best


def solve(graph, **options):
    return densest.solve(graph, "directed", weight=nx.is_weighted(graph), **options)


@given(digraphs())
def test_it_equals_exhaustive_search(graph):
    result = solve(graph)
    assert (result.status, result.bound_kind) == ("optimal", "certificate"), result.warnings
    assert result.density_squared == result.upper_bound_squared == exhaustive_square(graph)
    assert result.density == pytest.approx(math.sqrt(result.density_squared))
    assert result.density_exact is None or result.density_exact**2 == result.density_squared


@given(digraphs(), st.sampled_from([0.05, 0.3, 0.7]))
def test_epsilon_gives_a_certified_bound(graph, epsilon):
    result, best = solve(graph, epsilon=epsilon), exhaustive_square(graph)
    assert result.bound_kind == "certificate"
    assert (1 - Fraction(str(epsilon))) ** 2 * result.upper_bound_squared <= result.density_squared <= best
    assert best <= result.upper_bound_squared


@pytest.mark.parametrize("seed", range(4))
def test_the_linear_program_agrees_on_larger_graphs(seed):
    graph = nx.DiGraph(nx.scale_free_graph(60, 0.1, 0.8, 0.1, seed=seed))
    nx.set_edge_attributes(graph, {arc: 1 + seed * sum(arc) % 5 for arc in graph.edges}, "weight")
    result = solve(graph, verify="lp")
    assert "which the answer reaches" in result.confirmations[0]


def test_the_linear_program_refutes_a_false_optimum():
    graph = nx.gnp_random_graph(12, 0.5, seed=1, directed=True)
    weaker = solve(graph, epsilon=0.9)
    assert weaker.density < solve(graph).density
    claim = replace(weaker, upper_bound_squared=weaker.density_squared, status="optimal")
    task = type("Task", (), {"graph": weaker.input, "stop": [False], "stopped": False, "seconds_left": math.inf})()
    task.progress = task.reserve = lambda *_: None
    from densest_lp._directed import confirm

    with pytest.raises(densest.VerificationError, match="above the claimed"):
        confirm(task, claim)


def test_a_run_without_time_still_has_an_answer_and_a_certificate():
    result = densest.solve(np.random.default_rng(0).integers(0, 2000, (50_000, 2)), "directed", time_limit=1e-4)
    assert (result.status, result.bound_kind) == ("feasible", "certificate")


@given(st.data())
def test_a_corrupted_certificate_proves_nothing_false(data):
    graph = nx.gnp_random_graph(9, 0.5, seed=data.draw(st.integers(0, 3)), directed=True)
    result = solve(graph)
    arrays = {name: array.copy() for name, array in result.certificate.arrays.items()}
    name = data.draw(st.sampled_from(sorted(arrays)))
    place = data.draw(st.integers(0, len(arrays[name]) - 1))
    if change := data.draw(st.integers(-3000, 3)):
        arrays[name][place] += change
    else:
        arrays[name] = np.delete(arrays[name], place)
    from densest_directed._certificate import proven_square

    try:
        bound = proven_square(type("Task", (), {"graph": result.input}), Certificate("directed-loads", arrays))
    except densest.VerificationError:
        return
    assert bound >= result.density_squared


def test_lowered_caps_are_rejected():
    graph = nx.gnp_random_graph(9, 0.5, seed=0, directed=True)
    result = solve(graph)
    lines = result.certificate.arrays["lines"].reshape(-1, 6).copy()
    lines[:, 1:3] = lines[:, 1:3] * 9 // 10
    forged = Certificate("directed-loads", {**result.certificate.arrays, "lines": lines.ravel()})
    with pytest.raises(densest.VerificationError, match="above its cap"):
        densest.verify(graph, replace(result, certificate=forged))


ARCS = [(source, target) for source in "ab" for target in "xyz"] + [("x", "a"), ("y", "z")]


@pytest.fixture
def saved(tmp_path):
    (tmp_path / "arcs.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in ARCS))
    run = command("solve", tmp_path / "arcs.csv", "--problem", "directed", "-o", tmp_path / "result.json")
    assert "source (2): a, b\n" in run.stdout
    return tmp_path / "arcs.csv", tmp_path / "result.json"


def test_an_irrational_density_is_saved_by_its_square(saved):
    result = json.loads(saved[1].read_text())
    assert (result["density_exact"], result["density_squared"], result["density"]) == (None, "6", math.sqrt(6))
    assert (result["sides"], result["side_names"]) == ([["a", "b"], ["x", "y", "z"]], ["source", "target"])
    assert command("verify", *saved).stdout.startswith("Verified: proven optimal.")


@pytest.mark.parametrize(
    "edit",
    [
        {"sides": [["x", "y", "z"], ["a", "b"]]},
        {"sides": [["a"], ["x", "y", "z"]]},
        {"sides": None},
        {"side_names": ["target", "source"]},
        {"density_squared": "7"},
        {"density_exact": "6"},
        {"problem": "densest"},
    ],
)
def test_an_edited_result_is_rejected(saved, edit):
    saved[1].write_text(json.dumps(json.loads(saved[1].read_text()) | edit))
    assert command("verify", *saved).exit_code == 3


def test_a_turned_arc_is_another_input(saved):
    saved[0].write_text(saved[0].read_text().replace("y,z", "z,y"))
    assert "not the one that was solved" in command("verify", *saved).stderr


def test_a_star_is_pointed_out():
    result = densest.solve([("hub", leaf) for leaf in range(9)], "directed")
    assert (result.density_exact, result.sides[0]) == (3, ["hub"])
    assert "one star" in result.warnings[0]
    assert "--discount log" in result.warnings[0]


def written(write, name):
    def make(folder):
        write(nx.DiGraph(ARCS), folder / name)
        return folder / name

    return make


def in_two_files(folder):
    for half in (0, 1):
        (folder / f"{half}.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in ARCS[half::2]))
    return folder


@pytest.mark.parametrize(
    "make",
    [
        written(nx.write_gml, "g.gml"),
        written(nx.write_graphml, "g.graphml"),
        written(nx.write_gexf, "g.gexf"),
        written(nx.write_pajek, "g.net"),
        written(nx.write_adjlist, "g.adjlist"),
        written(lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))), "g.json"),
        written(lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path), "g.csv"),
        in_two_files,
        lambda _: densest.Graph.from_edges(ARCS),
        lambda _: densest.read(nx.DiGraph(ARCS)),
        lambda _: densest.read(ARCS, directed=True).subset(np.arange(5)),
        lambda _: nx.to_pandas_adjacency(nx.DiGraph(ARCS)),
    ],
)
def test_every_kind_of_input_keeps_its_directions(make, tmp_path):
    result = densest.solve(make(tmp_path), "directed")
    assert (result.density_squared, *map(sorted, result.sides)) == (6, ["a", "b"], ["x", "y", "z"])
    assert "8 arcs" in result.input_summary
    assert not [warning for warning in result.warnings if "direct" in warning]
    assert densest.solve(make(tmp_path)).density_exact == Fraction(7, 5)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
def test_an_undirected_edge_is_two_arcs(write, tmp_path):
    write(nx.complete_graph("abc"), tmp_path / "triangle")
    result = densest.solve(tmp_path / "triangle", "directed")
    assert (result.density_exact, "two arcs" in " ".join(result.warnings)) == (2, True)
    assert set(result.side_of().values()) == {"both"}


def test_each_direction_has_its_own_weight():
    arcs = [("a", "b", 1), ("b", "a", 5), ("b", "a", 2)]
    assert densest.solve(arcs, "directed", weight=True, duplicates="sum").density_exact == 7
    assert densest.solve(arcs, weight=True, duplicates="sum").density_exact == 4
    assert densest.solve([row[:2] for row in arcs], "directed", duplicates="count").density_exact == 2


def test_a_graph_that_has_lost_its_directions_says_so():
    with pytest.raises(densest.InputError, match="directed=True"):
        densest.solve(densest.read(ARCS, directed=False), "directed")
    assert densest.solve(densest.read(ARCS).subset(np.arange(4)), "directed").input.directed
    with pytest.raises(densest.InputError, match="has no directions"):
        densest.solve(densest.Disks([0], [0], 1), "directed")


def test_outputs_show_the_sides_and_only_the_arcs_between_them(saved, tmp_path):
    result = densest.solve(saved[0], "directed")
    assert sorted(result.to_networkx().edges) == sorted(ARCS[:6])
    for name, read in {"out.graphml": nx.read_graphml, "out.gexf": nx.read_gexf}.items():
        result.save(tmp_path / name)
        graph = read(tmp_path / name)
        sides = {node["label"]: node["side"] for node in graph.nodes.values()}
        assert (graph.is_directed(), graph.size(), sides) == (True, 6, result.side_of())
    result.save(tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().split()[:3] == [
        "side,vertex,weight_inside,weight_outside",
        "source,a,3,1",
        "target,x,2,1",
    ]


@pytest.mark.parametrize(
    ("name", "density", "sizes"),
    [
        ("email-Eu-core.txt", 46.36090130134205, [158, 206]),
        ("polblogs.gml", 42.06382827941946, [259, 155]),
        ("soc-sign-bitcoinotc.csv", 30.41934413361725, [161, 159]),
        ("out.moreno_crime_crime", 5, [1, 25]),
    ],
)
def test_real_files(name, density, sizes):
    if not (REAL / name).exists():
        pytest.skip("the real files are not beside this checkout, in ../shared/cases/real")
    result = densest.solve(REAL / name, "directed")
    assert (result.status, result.density, list(map(len, result.sides))) == ("optimal", pytest.approx(density), sizes)
