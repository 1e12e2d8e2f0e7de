"""`densest verify` rejects an edited result, and says what it could not check."""

import json
from fractions import Fraction

import networkx as nx
import pytest

import densest
from support import command


@pytest.fixture
def verify(tmp_path):
    """Solves a graph with some flags, edits the saved result, and verifies that."""

    def run(flags, edit=lambda saved: None, graph=None):
        path, result = tmp_path / "edges.txt", tmp_path / "result.json"
        nx.write_edgelist(graph or nx.karate_club_graph(), path, data=False)
        saved = json.loads(command("solve", path, *flags.split(), "--json").stdout)
        edit(saved) if callable(edit) else saved.update(edit)
        result.write_text(json.dumps(saved))
        return command("verify", path, result)

    return run


NO_ANSWER = dict.fromkeys(["density", "density_exact", "upper_bound", "upper_bound_exact", "certificate"])
INFEASIBLE = NO_ANSWER | {"status": "infeasible", "vertices": [], "size": 0, "bound_kind": "algorithm"}


def called_optimal(saved):
    saved.update(status="optimal", bound_kind="algorithm", certificate=None)
    saved.update(upper_bound_exact=saved["density_exact"], upper_bound=saved["density"])


@pytest.mark.parametrize(
    ("flags", "edit", "why"),
    [
        ("--max-size 3", {"options": {}}, "'optimal' is false: a feasible answer of 16 vertices"),
        ("--max-size 3", {"options": {"max_size": 5}}, "'optimal' is false"),
        ("", INFEASIBLE, "'infeasible' is false"),
        ("--problem k-edge-connected -k 2", INFEASIBLE, "'infeasible' is false"),
        ("--problem k-vertex-connected -k 4", {"options": {"k": 2}}, "'optimal' is false"),
        ("", {"measure": "triangles per vertex"}, "the measure is"),
        ("--problem clique -k 3", {"measure": None}, "the measure is"),
        ("", {"input_summary": "graph with 3,400 vertices and 78 edges"}, "the input is a graph with 34"),
        ("", {"input_kind": "hypergraph"}, "the input is a graph"),
        ("", {"verified": False}, "whether it was verified"),
        ("", {"edges": [[0, 1]]}, "chooses only vertices"),
        ("--top 2", {"options": {"top": 1}}, "so many groups"),
        ("--top 2", {"options": {"top": "all"}}, "so many groups"),
        ("--top 2", lambda saved: saved["groups"][1].update(status="infeasible"), "cannot have"),
    ],
)
def test_a_false_claim_is_refuted(verify, flags, edit, why):
    assert verify(flags).exit_code == 0
    run = verify(flags, edit)
    assert (run.exit_code, run.stdout) == (3, "")
    assert why in run.stderr


def test_a_later_group_that_is_not_the_densest_is_refuted(verify):
    cliques = nx.disjoint_union_all([nx.complete_graph(size) for size in (5, 4, 3)])
    run = verify("--top 3", lambda saved: saved["groups"].pop(1), cliques)
    assert (run.exit_code, "group 2 is not optimal" in run.stderr) == (3, True)
    assert "proves the later groups" in verify("--top 3", graph=cliques).stdout


@pytest.mark.parametrize(("size", "change"), [(0, 1), (3, -1), (3, 1), (5, -1), (6, 1), (2, 0.5), (2, float("nan"))])
def test_a_changed_table_of_optima_is_refuted(verify, size, change):
    def edit(saved):
        saved["details"]["optimum_by_size"][size] += change

    run = verify("--problem k-subgraph -k 6 --solver outerplanar", edit, nx.ladder_graph(6))
    assert (run.exit_code, "best weights by size" in run.stderr) == (3, True)


@pytest.mark.parametrize(
    ("flags", "headline", "question"),
    [
        ("", "Verified: proven optimal.", "--problem densest without --min-size, --max-size"),
        ("--max-size 3", "Verified: feasible, optimality not checked.", "--max-size 3 without --min-size"),
        ("--solver peel", "Verified: feasible, and proven to reach at least", "--problem densest"),
        ("--problem k-edge-connected -k 9", "Not refuted", "--problem k-edge-connected -k 9 --gamma 1,"),
    ],
)
def test_the_headline_says_what_is_proven_and_of_what(verify, flags, headline, question):
    lines = verify(flags).stdout.splitlines()
    assert lines[0].startswith(headline)
    assert question in lines[1]
    assert "such as the solver and the time" in lines[-1]


def test_a_true_claim_is_proven_if_solving_again_gives_a_certificate(verify):
    assert verify("", called_optimal).stdout.startswith("Verified: proven optimal.")


def test_details_and_options_that_are_not_checked_are_named(verify):
    assert (
        "the solver's own remarks; that it was run with --rounds, --solver."
        in verify("--solver greedy++ --rounds 2").stdout
    )


def test_a_table_of_fractional_optima_verifies():
    graph = nx.ladder_graph(5)
    nx.set_edge_attributes(graph, {edge: Fraction(1 + sum(edge), 7) for edge in graph.edges}, "weight")
    result = densest.solve(graph, "k-subgraph", k=6, weight=True, solver="outerplanar")
    verdict = densest.verify(graph, result)
    assert (verdict.proven, "5 of its 5 smaller sizes" in verdict[-1]) == (False, True)
