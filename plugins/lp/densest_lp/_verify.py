"""The verifier `lp`: compares a result with the optimum of Charikar's linear program.

HiGHS is not taken at its word. The optimum is bracketed by the density of the set that its solution rounds to, and
by the largest load of its split, both recomputed here.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from densest import Graph, Result, VerificationError
from densest.plugin import Task, counted
from densest_lp._programs import integer_weights, loads, relax, rounded
from densest_lp._pruning import core_of
from densest_lp._sizes import BYTES_PER_EDGE

_TOLERANCE = Fraction(1, 10**6)


def confirm(task: Task, result: Result) -> str:
    """Say what the program confirms, or raise VerificationError."""
    graph, density, bound = task.graph, result.density_exact, result.upper_bound_exact
    if result.status == "infeasible":
        raise VerificationError("the result says infeasible, but every graph has a densest subgraph")
    # If the claimed density can be reached, this pruning keeps every optimal set. If not, it cannot hide that.
    core = graph.subgraph(core_of(graph, integer_weights(graph), density or Fraction(0)))
    low, high = _bracket(task, core)
    if density is not None and density > high * (1 + _TOLERANCE):
        raise VerificationError(f"the linear program shows that no vertex set reaches the density {density}")
    ceiling = density if result.status == "optimal" else bound
    if ceiling is not None and ceiling < low:
        raise VerificationError(f"the linear program finds a set of density {low}, above the claimed bound {ceiling}")

    program = f"Charikar's linear program, on the {counted(core.m, 'edge')} left by pruning,"
    if high > low * (1 + _TOLERANCE):
        return f"{program} only places the optimum between {float(low):.9g} and {float(high):.9g}."
    found = f"{program} has the optimum {float(low):.9g} (relative tolerance {float(_TOLERANCE):g})"
    if density is None:
        return f"{found}."
    if density >= low:
        return f"{found}, which the answer reaches."
    return f"{found}; the answer reaches {math.floor(density / low * 10_000) / 10_000:.2%} of it."


def _bracket(task: Task, graph: Graph) -> tuple[Fraction, Fraction]:
    """A density that some set has, and one that none exceeds but for the rounding of a sum of floats."""
    integers = integer_weights(graph)
    if not integers.any():
        return Fraction(0), Fraction(0)
    task.reserve(BYTES_PER_EDGE * graph.m, f"The linear program on {counted(graph.m, 'edge')}")
    task.progress(f"solving the linear program on {counted(graph.m, 'edge')}")
    relaxation = relax(task, graph)
    vertices, _ = rounded(graph, relaxation)
    heaviest = int(integers.max())
    weights = (integers / heaviest).astype(np.float64)
    largest_load = float(loads(graph, weights, weights * relaxation.head_shares).max())
    return graph.weight_of(vertices) / len(vertices), Fraction(largest_load) * heaviest * graph.unit
