"""The solver `lp`: floating point finds the answer, and a split in integers proves it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order

from densest import Graph, NoSolverError
from densest.jit import Array
from densest.kernels import peeling_order
from densest.plugin import Answer, Certificate, Stopped, Task, counted, load_certificate
from densest_lp._programs import best_prefix, integer_weights, loads, relax, rounded, split_with_least_overflow


def densest_subgraph(task: Task) -> Answer:
    """Prune, solve Charikar's program, round, and prove. When stopped, return the best so far."""
    graph = task.graph
    if not integer_weights(graph).any():
        return Answer(np.arange(graph.n), certificate=_unsplit(np.zeros(graph.n, np.int64)))

    order, last_degree = peeling_order(graph.edges, graph.adjacency)
    vertices, density = best_prefix(graph, order[::-1])
    layers = np.argsort(order)
    answer = Answer(vertices, certificate=_unsplit(layers))
    task.offer(answer)

    # No optimal set has a vertex whose degree is below a density that some set reaches.
    pruned = int(np.argmax(last_degree[order] >= math.ceil(density)))
    kept = np.sort(order[pruned:])
    core = graph.subgraph(kept)
    with suppress(Stopped):
        task.progress(f"solving the linear program on {counted(core.m, 'edge')}")
        chosen, value = rounded(core, relax(task, core))
        if value > density:
            answer, density = replace(answer, vertices=kept[chosen]), value
            task.offer(answer)
        task.progress("proving the bound")
        chosen, density, amounts = _prove(task, core, density)
        layers = np.minimum(layers, pruned)
        core_edges = np.flatnonzero((layers[graph.tails] == pruned) & (layers[graph.heads] == pruned))
        denominators = np.append(np.ones(pruned, np.int64), density.denominator)
        moved = amounts > 0
        return Answer(
            kept[chosen], certificate=load_certificate(layers, denominators, core_edges[moved], amounts[moved])
        )
    return answer


def _unsplit(layers: Array) -> Certificate:
    nothing = np.zeros(0, np.int64)
    return load_certificate(layers, np.ones(len(layers), np.int64), nothing, nothing)


def _prove(task: Task, graph: Graph, density: Fraction) -> tuple[Array, Fraction, Array]:
    """From a density that some set reaches, find the largest optimal set, its density and a split that is tight."""
    while True:
        weights, capacity = integer_weights(graph) * density.denominator, density.numerator
        amounts = split_with_least_overflow(task, graph, weights, capacity)
        load = loads(graph, weights, amounts)
        full = _cannot_unload(graph, amounts < weights, amounts > 0, load < capacity)
        if load.max() <= capacity:
            return full, density, amounts
        # Floating point missed a slightly denser set. The overflow is trapped in one, so start again from there.
        denser = graph.weight_of(full) / graph.unit / max(1, len(full))
        if denser <= density:
            raise NoSolverError("HiGHS lost too much precision to prove the optimum")
        density = denser


def _cannot_unload(graph: Graph, tail_holds: Array, head_holds: Array, has_room: Array) -> Array:
    """The vertices from which no chain of edges can pass load to a vertex with room."""
    root, roomy = graph.n, np.flatnonzero(has_room)
    takers = np.concatenate([graph.heads[tail_holds], graph.tails[head_holds], np.full(len(roomy), root)])
    givers = np.concatenate([graph.tails[tail_holds], graph.heads[head_holds], roomy])
    arcs = coo_array((np.ones(len(takers)), (takers, givers)), shape=(root + 1, root + 1)).tocsr()
    return np.setdiff1d(np.arange(graph.n), breadth_first_order(arcs, root, return_predecessors=False))
