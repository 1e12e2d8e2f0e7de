"""The load certificate and its checker.

Split each edge's weight between its two ends, and call what a vertex receives its load. A vertex set holds at most
the sum of its loads, so no subgraph is denser than the largest load. This is the dual of Charikar's linear program.

The split is written in four integer arrays. An edge goes wholly to the end in the lower of the `layers`, and to its
tail if they tie. Then each edge listed in `edges`, which must lie within one layer, moves its entry of `amounts`
from tail to head, counted in 1 / `denominators[layer]` of the graph's unit.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest._base.errors import VerificationError
from densest._plugins.contracts import Checker
from densest._plugins.task import Task
from densest._results.parts import Certificate
from densest.jit import Array, frozen, in_parallel, kernel, spans
from densest.kernels import Edges, Integers, Wide, greatest_ratio, is_wide

_FIELDS = ("layers", "denominators", "edges", "amounts")
_SOUND, _OVERDRAWN, _ACROSS_LAYERS = range(3)


def load_certificate(layers: Array, denominators: Array, edges: Array, amounts: Integers) -> Certificate:
    """A split of every edge's weight between its ends; docs/internals/certificates.md gives the format."""
    return Certificate(LoadChecker.name, dict(zip(_FIELDS, (layers, denominators, edges, amounts), strict=True)))


class LoadChecker(Checker):
    name = "loads"

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        graph = task.graph
        _require(set(certificate.arrays) == set(_FIELDS), f"its arrays must be {', '.join(_FIELDS)}")
        layers, denominators, moved, amounts = (certificate.integers(name) for name in _FIELDS)
        _require(len(layers) == graph.n and len(moved) == len(amounts), "its arrays have the wrong lengths")
        _require(_within(layers, len(denominators)), "a layer has no denominator")
        _require(bool((denominators > 0).all()), "a denominator is not positive")
        _require(_within(moved, graph.m) and bool((moved[1:] > moved[:-1]).all()), "its edges do not ascend from 0")
        if not graph.n:
            return Fraction(0)

        edges, layers, moved = graph.exact_edges, _read_only(layers, np.int32), _read_only(moved, np.int32)
        # Neither a load nor an amount can exceed this, so 64 bits are used only where they cannot overflow.
        largest = max(edges.total(), 1) * int(denominators.max())
        if largest >= 2**63 or is_wide(edges.weights):
            return graph.unit * _largest_wide_load(edges, layers, Wide.of(denominators), moved, Wide.of(amounts))
        _require(_within(amounts, largest + 1), "an amount is negative or too large")
        whole, *others = in_parallel(lambda span: _whole_loads(edges, layers, span.start, span.stop), spans(graph.m))
        scales = np.array(denominators, np.int64)
        load = sum(others, whole)
        load *= scales.take(layers)
        fault = _move(edges, layers, scales, moved, _read_only(amounts, np.int64), load)
        _require(fault != _OVERDRAWN, "an edge gives away more than it has")
        _require(fault != _ACROSS_LAYERS, "a split edge joins two layers")
        heaviest = np.zeros(len(scales), np.int64)
        _find_heaviest(layers, load, heaviest)
        return graph.unit * max(Fraction(int(heaviest[scales == d].max()), d) for d in set(scales.tolist()))


def _largest_wide_load(edges: Edges, layers: Array, scales: Wide, moved: Array, amounts: Wide) -> Fraction:
    n, tails, heads, weights = edges
    weights = Wide.of(weights if len(weights) else np.ones(len(tails), np.int64))
    givers, takers = tails.take(moved), heads.take(moved)
    layer = layers.take(givers)
    _require(not (amounts < 0).any(), "an amount is negative or too large")
    _require(not (amounts > weights.take(moved) * scales.take(layer)).any(), "an edge gives away more than it has")
    _require(bool((layer == layers.take(takers)).all()), "a split edge joins two layers")
    whole = weights.sums_by(np.where(layers.take(heads) < layers.take(tails), heads, tails), n)
    scale = scales.take(layers)
    return greatest_ratio(whole * scale + (amounts.sums_by(takers, n) - amounts.sums_by(givers, n)), scale)[1]


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(f"the certificate is invalid: {complaint}")


def _within(values: Array, limit: int) -> bool:
    return not len(values) or (int(values.min()) >= 0 and int(values.max()) < limit)


def _read_only(values: Array, dtype: type) -> Array:
    """One form for the kernels, however the certificate was made or loaded."""
    return frozen(np.ascontiguousarray(values, dtype).view())


def _whole_loads(edges: Edges, layers: Array, first: int, last: int) -> Array:
    load = np.zeros(edges.n, np.int64)
    _give_to_lower_layer(edges, layers, first, last, load)
    return load


@kernel
def _give_to_lower_layer(edges: Edges, layers: Array, first: int, last: int, load: Array) -> None:
    tails, heads, weights = edges.tails.view(np.uint32), edges.heads.view(np.uint32), edges.weights
    for edge in range(max(first, 0), last):
        tail, head = tails[edge], heads[edge]
        load[head if layers[head] < layers[tail] else tail] += weights[edge] if len(weights) else 1


@kernel
def _move(edges: Edges, layers: Array, scales: Array, moved: Array, amounts: Array, load: Array) -> int:
    tails, heads, weights = edges.tails.view(np.uint32), edges.heads.view(np.uint32), edges.weights
    for place, edge in enumerate(moved.view(np.uint32)):
        tail, head = tails[edge], heads[edge]
        if amounts[place] > (weights[edge] if len(weights) else 1) * scales[layers[tail]]:
            return _OVERDRAWN
        if layers[tail] != layers[head]:
            return _ACROSS_LAYERS
        load[tail] -= amounts[place]
        load[head] += amounts[place]
    return _SOUND


@kernel
def _find_heaviest(layers: Array, load: Array, heaviest: Array) -> None:
    for vertex in range(len(load)):
        if load[vertex] > heaviest[layers[vertex]]:
            heaviest[layers[vertex]] = load[vertex]
