"""The verifier `lp` for directed density: Charikar's program LP(c), for as many ratios c = |S| / |T| as it takes.

Its dual splits each arc between its ends, so that a sqrt(c) + b / sqrt(c) is least, where a and b are the largest
loads of a source and of a target. Those loads are recomputed here, and bound the density at every other ratio too.
"""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np
import pulp

from densest import Result, VerificationError
from densest.jit import Array
from densest.plugin import Task, counted
from densest_lp._highs import optimise, until_stopped, values
from densest_lp._sizes import BYTES_PER_EDGE

_TOLERANCE = 1e-6
_MOST_PROGRAMS = 200
_LEAST_SHARE = 0.85  # Loads this far below the claim are as good as any lower, and let most vertices be pruned.


def confirm(task: Task, result: Result) -> str:
    """Say what the programs confirm, or raise VerificationError."""
    graph, arcs = task.graph, task.graph.arcs()
    if result.density is None or result.upper_bound is None or not arcs.total():
        return "there is no arc weight, or no answer and bound, to confirm."
    integers = np.asarray(arcs.weights) if graph.weighted else np.ones(len(arcs.tails), np.int64)
    unit = float(int(integers.max()) * graph.unit)
    weights, claim = (integers / integers.max()).astype(np.float64), result.upper_bound / unit
    caps = [(np.bincount(arcs.tails, weights).max(), 0.0), (0.0, np.bincount(arcs.heads, weights).max())]
    while (peak := _peak(caps))[0] > claim * (1 + _TOLERANCE) and len(caps) < _MOST_PROGRAMS:
        task.progress(f"solving linear program {len(caps) - 1}")
        caps.append(_least_caps(task, arcs.tails, arcs.heads, weights, peak[1], _LEAST_SHARE * claim))
        if (value := _bound(caps[-1], peak[1])) > claim * (1 + _TOLERANCE):
            raise VerificationError(
                f"the linear program reaches {value * unit:.9g}, above the claimed bound {result.upper_bound:.9g}"
            )
    programs = f"Charikar's directed program, at {counted(len(caps) - 2, 'ratio')} of the two sizes,"
    if peak[0] > claim * (1 + _TOLERANCE):
        return f"{programs} only shows that the optimum is at most {peak[0] * unit:.9g}."
    found = f"{programs} allows no more than {result.upper_bound:.9g} (relative tolerance {_TOLERANCE:g})"
    return f"{found}, which the answer reaches." if result.status == "optimal" else f"{found}."


def _bound(caps: tuple[float, float], ratio: float) -> float:
    return caps[0] * math.sqrt(ratio) + caps[1] / math.sqrt(ratio)


def _peak(caps: list[tuple[float, float]]) -> tuple[float, float]:
    """The greatest bound over all ratios, and its ratio. It lies where two pairs of caps give the same bound."""
    ratios = np.array([(d - b) / (a - c) for (a, b), (c, d) in combinations(caps, 2) if (d - b) * (a - c) > 0])
    bounds = (np.array(caps) @ np.array([np.sqrt(ratios), 1 / np.sqrt(ratios)])).min(axis=0)
    return float(bounds.max()), float(ratios[bounds.argmax()])


def _least_caps(
    task: Task, tails: Array, heads: Array, weights: Array, ratio: float, low: float
) -> tuple[float, float]:
    floors = low / math.sqrt(ratio) / 2, low * math.sqrt(ratio) / 2
    while True:  # A vertex that can hold all its arcs takes them.
        heavy = [np.bincount(end, weights)[end] > floor for end, floor in zip((tails, heads), floors, strict=True)]
        if (keep := heavy[0] & heavy[1]).all():
            break
        tails, heads, weights = tails[keep], heads[keep], weights[keep]
    if not len(tails):
        return floors
    task.reserve(BYTES_PER_EDGE * len(tails), f"The linear program on {counted(len(tails), 'arc')}")
    problem = pulp.LpProblem("least_caps", pulp.LpMinimize)
    caps = [problem.add_variable(name, floor) for name, floor in zip("ab", floors, strict=True)]
    problem.setObjective(math.sqrt(ratio) * caps[0] + caps[1] / math.sqrt(ratio))
    given = [
        problem.add_variable(f"arc{arc}", 0, each) for arc, each in until_stopped(task, enumerate(weights.tolist()))
    ]
    for ends, cap, sign in ((tails, caps[0], -1), (heads, caps[1], 1)):
        order = np.argsort(ends, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(ends[order])) + 1):
            held = pulp.lpSum(sign * given[arc] for arc in own.tolist())
            problem.addConstraint(held - cap <= (0 if sign > 0 else -float(weights[own].sum())))
    optimise(task, problem, solver="ipm", primal_feasibility_tolerance=1e-9)
    to_heads = values(given).clip(0, weights)
    return max(floors[0], np.bincount(tails, weights - to_heads).max()), max(
        floors[1], np.bincount(heads, to_heads).max()
    )
