"""The integer program for k-subgraph: an edge counts only up to each of its ends, and a vertex has k - 1 edges."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np
import pulp

from densest.plugin import Answer, Stopped, Task
from densest_lp._highs import optimise, until_stopped
from densest_lp._programs import integer_weights

_TOLERANCE = 1e-6


def heaviest_subgraph(task: Task) -> Answer:
    graph, k = task.graph, task.options["k"]
    problem = pulp.LpProblem("heaviest_subgraph", pulp.LpMinimize)
    chosen = [problem.add_variable(f"x{vertex}", 0, 1, pulp.LpInteger) for vertex in range(graph.n)]
    counted = [problem.add_variable(f"y{edge}", 0, 1, pulp.LpInteger) for edge in range(graph.m)]
    weights = integer_weights(graph).tolist()
    problem.setObjective(pulp.lpSum(-weight * edge for weight, edge in zip(weights, counted, strict=True)))
    problem.addConstraint(pulp.lpSum(chosen) == k)
    start, _, edge_of = graph.adjacency
    with suppress(Stopped):
        for vertex in until_stopped(task, range(graph.n)):
            around = [counted[edge] for edge in edge_of[start[vertex] : start[vertex + 1]].tolist()]
            for edge in around:
                problem.addConstraint(edge <= chosen[vertex])
            if len(around) >= k:
                problem.addConstraint(pulp.lpSum(around) <= (k - 1) * chosen[vertex])
        optimise(task, problem, gapRel=task.epsilon, gapAbs=0.5, random_seed=task.seed % 2**31)
    if getattr(problem, "solverModel", None) is None:
        return Answer()
    picked = np.flatnonzero([(variable.varValue or 0) > 0.5 for variable in chosen])
    most = -problem.solverModel.getInfo().mip_dual_bound
    # Only a single vertex weighs nothing, so any other 0 is a bound that HiGHS has not yet set.
    is_known = math.isfinite(most) and (most > 0 or k == 1)
    bound = math.floor(most + _TOLERANCE * (1 + most)) * graph.unit / k if is_known else None
    return Answer(picked if len(picked) == k else None, bound)
