"""Corrupted paths, trees and forests are refused."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import densest
from densest.plugin import Answer
from densest_trees._problems import DensestForest, DensestPath, DensestTree

GRAPH = densest.Graph.from_edges(np.array([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]), [1, 2, 3, 4, 5])


def evaluate(problem, vertices, edges):
    edges = None if edges is None else np.array(edges, np.int64).reshape(-1, 2)
    return problem().evaluate(
        SimpleNamespace(data=GRAPH, subgraph=GRAPH.subgraph), Answer(np.array(vertices), edges=edges)
    )


@pytest.mark.parametrize(
    ("problem", "vertices", "edges", "reason"),
    [
        (DensestForest, [0, 1], None, "list of its edges"),
        (DensestForest, [0, 3], [(0, 3)], "not in the input"),
        (DensestForest, [4], [(4, 4)], "not in the input"),
        (DensestForest, [0, 1], [(0, 1), (1, 0)], "twice"),
        (DensestForest, [0, 1], [(0, 2)], "leaves"),
        (DensestForest, [0, 1, 2, 4], [(0, 1), (0, 2), (1, 2)], "cycle"),
        (DensestTree, [0, 1, 3, 4], [(0, 1), (3, 4)], "do not connect"),
        (DensestPath, [0, 1, 2], [(0, 1)], "do not connect"),
        (DensestPath, [0, 1, 2, 3], [(0, 2), (1, 2), (2, 3)], "branch"),
    ],
)
def test_a_corrupted_answer_is_refused(problem, vertices, edges, reason):
    with pytest.raises(densest.VerificationError, match=reason):
        evaluate(problem, vertices, edges)


def test_only_the_chosen_edges_count():
    assert evaluate(DensestPath, [0, 1, 2], [(1, 0), (2, 1)]) == Fraction(4, 3)
    assert evaluate(DensestForest, [0, 1, 3, 4], [(0, 1), (3, 4)]) == Fraction(3, 2)
