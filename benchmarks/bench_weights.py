"""What weights of 17 digits cost, beside the same weights at six decimals."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import densest
from harness import DENSEST, agree, command, cost, timed


def _correlations(n):
    matrix = abs(np.corrcoef(np.random.default_rng(0).normal(size=(n, 60))))
    return np.column_stack(upper := np.triu_indices(n, 1)), matrix[upper]


def _random(m):
    random = np.random.default_rng(0)
    pairs = np.unique(np.sort(random.integers(0, m // 10, (m, 2)), axis=1), axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return pairs, random.random(len(pairs))


def _solve(pairs, weights, problem="densest", **options):
    result = densest.solve(densest.Graph.from_edges(pairs, weights), problem, weight=True, **options)
    agree((result.status, result.warnings), ("optimal", []), "the status and the warnings")
    return result


def _beside_six_decimals(name, pairs, weights, *problem, target=5, **options):
    full, short = (timed(partial(_solve, pairs, each, *problem, **options))[0] for each in (weights, weights.round(6)))
    return cost(f"{name}: float64 over six decimals", full, short, target)


def matrices(_):
    yield _beside_six_decimals("800 x 800 correlations", *_correlations(800))
    yield _beside_six_decimals("the same, 3-vertex-connected", *_correlations(800), "k-vertex-connected", k=3)
    yield _beside_six_decimals("40 x 40 correlations, tree", *_correlations(40), "tree")


def random_edges(_):
    yield _beside_six_decimals("300,000 random edges", *_random(300_000))
    large, small = (timed(partial(_solve, *_random(m)))[0] for m in (3_000_000, 300_000))
    yield cost("float64: 3M random edges over 300,000", large, small, 15)


def vertex_weights(_):
    pairs, weights = _random(300_000)
    costs = 1 + np.random.default_rng(1).random(30_000)

    def seconds(edge_values, vertex_values):
        return timed(partial(_solve, pairs, edge_values, vertex_weights=dict(enumerate(vertex_values.tolist()))))[0]

    short = seconds(weights.round(6), costs.round(6))
    yield cost("with vertex weights: six decimals over two", short, seconds(weights.round(2), costs.round(2)))
    yield cost("with vertex weights: float64 over six decimals", seconds(weights, costs), short, 5)


def files(_):
    pairs, weights = _random(300_000)
    with tempfile.TemporaryDirectory() as folder:

        def seconds(values):
            rows = (f"{u},{v},{w}\n" for (u, v), w in zip(pairs.tolist(), values.tolist(), strict=True))
            (path := Path(folder, "edges.csv")).write_text("".join(["source,target,weight\n", *rows]))
            return min(command(DENSEST, "solve", path, "--weighted").seconds for _ in range(3))

        yield cost("command on 300,000 rows: 17 digits over six", seconds(weights), seconds(weights.round(6)), 5)


PARTS = [matrices, random_edges, vertex_weights, files]
