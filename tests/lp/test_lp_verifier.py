from dataclasses import replace
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import densest
from densest.plugin import Answer, Bid, Solver, hookimpl, using
from densest_lp import _programs, _verify
from support import SMALL_WEIGHTS, WIDE_WEIGHTS, density_of, exhaustive_densest, graphs, subsets


def verdict(graph, vertices, bound, weight=None, **options):
    """What `verify="lp"` says of a solver that answers with these vertices and this uncertified bound."""

    class Claim(Solver):
        name, problems, guarantee, weights = "claim", ("densest",), "none", True

        def bid(self, task):
            return Bid(0, 0, 0)

        def solve(self, task):
            return Answer(np.array(sorted(vertices), int), bound=bound)

    class Plugin:
        @hookimpl
        def densest_solvers(self):
            return [Claim()]

    with using(Plugin()):
        return densest.solve(graph, solver="claim", verify="lp", weight=weight, **options).confirmations[0]


@given(graphs(weights=SMALL_WEIGHTS | WIDE_WEIGHTS).filter(nx.number_of_edges))
def test_confirms_the_optimum(graph):
    optimum, vertices = exhaustive_densest(graph)
    assert verdict(graph, vertices, optimum, weight=True).endswith("tolerance 1e-06), which the answer reaches.")


@given(graphs(weights=SMALL_WEIGHTS).filter(lambda graph: graph.size("weight")), st.data())
def test_rejects_every_false_claim_of_optimality(graph, data):
    optimum, _ = exhaustive_densest(graph)
    vertices = data.draw(st.sampled_from([each for each in subsets(graph) if density_of(graph, each) < optimum]))
    with pytest.raises(densest.VerificationError, match="above the claimed bound"):
        verdict(graph, vertices, density_of(graph, vertices), weight=True)


@pytest.mark.usefixtures("either_way")
def test_pruning_cascades_up_a_tree():
    graph = nx.disjoint_union(nx.complete_graph(6), nx.balanced_tree(3, 4))
    assert "on the 15 edges left by pruning" in verdict(graph, range(6), Fraction(5, 2))


def test_an_approximate_answer_is_told_its_share_and_its_bound_is_checked():
    graph = nx.complete_graph(5)
    assert verdict(graph, range(3), Fraction(2)).endswith("the answer reaches 50.00% of it.")
    with pytest.raises(densest.VerificationError, match="density 2, above"):
        verdict(graph, range(3), 2 - Fraction(1, 10**20))


@pytest.mark.parametrize("size", [0, 3])
def test_confirms_an_edgeless_graph(size):
    assert "has the optimum 0 " in verdict(nx.empty_graph(size), range(size), Fraction(0))


@pytest.mark.parametrize(
    "change",
    [{"density_exact": Fraction(27, 10)}, {"density_exact": Fraction(10**30)}, {"status": "infeasible"}],
    ids=["slightly too dense", "far too dense", "infeasible"],
)
def test_rejects_what_no_set_supports(monkeypatch, change):
    confirm = _verify.confirm
    monkeypatch.setattr(_verify, "confirm", lambda task, result: confirm(task, replace(result, **change)))
    with pytest.raises(densest.VerificationError, match=r"no vertex set reaches|every graph has"):
        densest.solve(nx.karate_club_graph(), solver="lp", verify="lp")


def test_an_inaccurate_solution_confirms_only_an_interval(monkeypatch):
    monkeypatch.setattr(_verify, "relax", lambda task, graph: _programs.Relaxation(np.ones(5), np.zeros(10)))
    assert verdict(nx.complete_graph(5), range(5), Fraction(2)).endswith("only places the optimum between 2 and 4.")


def test_keeps_to_the_memory_limit():
    with pytest.raises(densest.TooLargeError, match="linear program on 4,950 edges"):
        verdict(nx.complete_graph(100), range(100), None, memory_limit="1MB")
