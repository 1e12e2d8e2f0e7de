import networkx as nx
import pytest

import densest


@pytest.mark.parametrize(
    ("solver", "problem", "options"),
    [
        ("milp", "k-subgraph", {"k": 5}),
        ("k-search", "k-subgraph", {"k": 5}),
        ("k-connected", "k-edge-connected", {"k": 3}),
        ("tree-search", "tree", {}),
        ("greedy++", "densest", {}),
    ],
)
def test_a_search_that_stops_at_epsilon_bids_no_more(solver, problem, options):
    bids = densest.inspect(nx.karate_club_graph(), problem, solver=solver, epsilon=0.75, **options).bids
    assert bids[solver].ratio == 0.25
