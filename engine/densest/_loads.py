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

from densest._contracts import Certificate, Checker
from densest._errors import VerificationError
from densest._task import Task
from densest.jit import Array, in_parallel, kernel, spans
from densest.kernels import Edges

_FIELDS = ("layers", "denominators", "edges", "amounts")


def load_certificate(layers: Array, denominators: Array, edges: Array, amounts: Array) -> Certificate:
    """A split of every edge's weight between its ends; docs/certificates.md gives the format."""
    return Certificate(LoadChecker.name, dict(zip(_FIELDS, (layers, denominators, edges, amounts), strict=True)))


class LoadChecker(Checker):
    name = "loads"

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        graph = task.graph
        _require(set(certificate.arrays) == set(_FIELDS), f"its arrays must be {', '.join(_FIELDS)}")
        layers, denominators, moved, amounts = (certificate.arrays[name] for name in _FIELDS)
        _require(len(layers) == graph.n and len(moved) == len(amounts), "its arrays have the wrong lengths")
        _require(_within(layers, len(denominators)), "a layer has no denominator")
        _require(bool((denominators > 0).all()), "a denominator is not positive")
        _require(_within(moved, graph.m) and bool((moved[1:] > moved[:-1]).all()), "its edges do not ascend from 0")
        if not graph.n:
            return Fraction(0)

        edges, layers, moved = graph.edges, np.asarray(layers, np.int32), np.asarray(moved, np.int32)
        whole = sum(in_parallel(lambda span: _whole_loads(edges, layers, span.start, span.stop), spans(graph.m)))
        # Neither a load nor an amount can exceed this, so 64 bits are used only where they cannot overflow.
        largest = max(edges.total(), 1) * int(denominators.max())
        exact = np.int64 if largest < 2**63 and not edges.weights.dtype.hasobject else object
        _require(_within(amounts, largest + 1), "an amount is negative or too large")
        scale = denominators.astype(exact)[layers]
        load = np.asarray(whole).astype(exact) * scale
        weights = edges.weights[moved].astype(exact) if graph.weighted else 1
        _require(bool((amounts <= weights * scale[edges.tails[moved]]).all()), "an edge gives away more than it has")
        _require(_move(edges, layers, moved, amounts.astype(exact), load), "a split edge joins two layers")
        return graph.unit * max(Fraction(int(load[scale == d].max(initial=0)), d) for d in set(denominators.tolist()))


def _require(condition: bool, complaint: str) -> None:
    if not condition:
        raise VerificationError(f"the certificate is invalid: {complaint}")


def _within(values: Array, limit: int) -> bool:
    return not len(values) or (int(values.min()) >= 0 and int(values.max()) < limit)


def _whole_loads(edges: Edges, layers: Array, first: int, last: int) -> Array:
    load = np.zeros(edges.n, edges.weights.dtype)
    _give_to_lower_layer(edges, layers, first, last, load)
    return load


@kernel
def _give_to_lower_layer(edges: Edges, layers: Array, first: int, last: int, load: Array) -> None:
    _, tails, heads, weights = edges
    for edge in range(first, last):
        tail, head = tails[edge], heads[edge]
        load[head if layers[head] < layers[tail] else tail] += weights[edge] if len(weights) else 1


@kernel
def _move(edges: Edges, layers: Array, moved: Array, amounts: Array, load: Array) -> bool:
    for place in range(len(moved)):
        tail, head = edges.tails[moved[place]], edges.heads[moved[place]]
        if layers[tail] != layers[head]:
            return False
        load[tail] -= amounts[place]
        load[head] += amounts[place]
    return True
