"""The clique problem, and the checker for hyperedges shared among their members. No solver uses this code.

A hyperedge whose members all lie in the highest of the `layers` gives each member its next entry of `amounts`, and
together they must cover its weight. Any other goes wholly to its members in its lowest layer. No set is denser
than the largest ratio of a vertex's bonus and takings to its vertex weight.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from densest import Hypergraph, InputError, VerificationError
from densest.jit import Array
from densest.kernels import Wide, greatest_ratio
from densest.plugin import VERTEX_OPTIONS, Answer, Certificate, Checker, Option, Problem, Task, whole_number

_EXACT_FLOATS = 2**40


class Clique(Problem):
    monotone = True
    name = "clique"
    chooses_edges = False
    summary = "the vertex set with the most k-cliques per vertex; k = 3 counts triangles"
    options = (Option("k", "The size of the cliques to count.", whole_number(2), "K", required=True), *VERTEX_OPTIONS)
    variants = tuple(option.name for option in VERTEX_OPTIONS)

    def measure(self, options: Mapping[str, Any]) -> str:
        return f"{options['k']}-cliques" + (
            ", by the vertex values" if any(map(options.get, self.variants)) else " per vertex"
        )

    def validate(self, task: Task) -> None:
        if task.data.kind == "hypergraph":
            raise InputError("Cliques are counted in a graph, not in a hypergraph. Leave out --problem.")
        if task.data.weighted:
            raise InputError("Cliques are counted, not weighed. Leave out the edge weights.")
        if task.options["k"] > max(task.data.n, 3):
            raise InputError(f"k is {task.options['k']:,}, but the input has only {task.data.n:,} vertices. Lower it.")

    def evaluate(self, task: Task, answer: Answer) -> Fraction:
        if answer.vertices is None or not len(answer.vertices):
            if task.data.n:
                raise VerificationError("the answer has no vertices")
            return Fraction(0)
        from densest_general._clique_check import count_cliques

        count = count_cliques(task.subgraph(answer.vertices), task.options["k"])
        return task.measure.density(Fraction(count), answer.vertices)


class ShareChecker(Checker):
    name = "shares"
    plain = True
    problems = ("densest", "clique")

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        data, (bonuses, costs) = task.data, task.measure
        if set(certificate.arrays) != {"layers", "denominator", "amounts"}:
            raise VerificationError("the certificate is invalid: it needs layers, a denominator and amounts")
        layers, denominator, amounts = (certificate.integers(name) for name in ("layers", "denominator", "amounts"))
        if len(layers) != data.n or not data.n or len(denominator) != 1 or denominator[0] < 1 or (amounts < 0).any():
            raise VerificationError("the certificate is invalid: an array has a wrong length or a negative entry")
        outside = np.zeros(data.n, np.int64)
        if isinstance(data, Hypergraph):
            sizes, members, weights, unit = np.diff(data.start), data.members, data.integers, data.unit
        elif (k := task.options.get("k", 2)) > 2:
            rows, outside = _cliques_in_layers(task, k, layers, len(amounts))
            sizes, members, weights, unit = np.full(len(rows), k), rows.ravel(), None, Fraction(1)
        else:
            graph = task.graph
            sizes, members = np.full(graph.m, 2), np.c_[graph.tails, graph.heads].ravel()
            weights, unit = graph.integers, graph.unit
        scale = int(denominator[0]) * unit.denominator * bonuses.unit.denominator
        whole = Wide.of(np.ones(len(sizes), np.int64) if weights is None else weights) * int(unit * scale)
        lowest = np.repeat(np.minimum.reduceat(layers[members], np.cumsum(sizes) - sizes), sizes)
        owner, is_split = np.repeat(np.arange(len(sizes)), sizes), lowest == layers.max()
        if is_split.sum() != len(amounts):
            raise VerificationError(
                "the certificate is invalid: it needs an amount for each member in the highest layer"
            )
        amounts, split, takes_all = Wide.of(amounts), owner[is_split], (layers[members] == lowest) & ~is_split
        if (amounts.sums_by(split, len(sizes)) < whole)[split].any():
            raise VerificationError("the certificate is invalid: a hyperedge is not wholly given out")
        load = Wide.of(bonuses.integers) * int(bonuses.unit * scale) + amounts.sums_by(members[is_split], data.n)
        load += whole[owner[takes_all]].sums_by(members[takes_all], data.n) + Wide.of(outside) * scale
        return greatest_ratio(load, costs.integers)[1] / scale / costs.unit


def _cliques_in_layers(task: Task, k: int, layers: Any, amounts: int) -> tuple[Array, Array]:
    """Those within the highest layer, listed; and how many of the others each vertex takes."""
    from densest_general._clique_check import cliques_by_lowest, count_cliques, list_cliques

    layers = np.unique(np.asarray(layers), return_inverse=True)[1]
    top = np.flatnonzero(layers == layers.max())
    core, outside = task.graph.subgraph(top), cliques_by_lowest(task.graph, k, layers)
    if count_cliques(core, k) * k != amounts:
        raise VerificationError("the certificate is invalid: it needs an amount for each member in the highest layer")
    if outside.max() >= _EXACT_FLOATS:
        raise VerificationError("the certificate is invalid: a vertex takes more cliques than any that can be listed")
    return top[list_cliques(core, k)], outside.astype(np.int64)
