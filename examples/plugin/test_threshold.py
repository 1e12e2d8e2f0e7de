"""Install the plugin, then run `pytest` in this folder."""

from itertools import product

from networkx.algorithms.threshold import threshold_graph

from densest.testing import check_solver


def test_the_solver_keeps_its_promises():
    # Few random graphs are threshold graphs, so the kit gets every one on seven vertices.
    examples = [threshold_graph(["d", *steps]) for steps in product("di", repeat=6)]
    assert check_solver("highest-degrees", examples) >= len(examples)
