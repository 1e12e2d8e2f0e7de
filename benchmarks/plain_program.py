"""The rival for k-subgraph: the textbook integer program, handed to HiGHS as it is."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from harness import once


class Attempt(NamedTuple):
    seconds: float
    edges: int
    bound: float
    finished: bool


def plain_program(graph, k, seconds):
    """Choose k vertices; an edge counts only up to each of its ends."""
    n, m = graph.n, graph.m
    ends = sparse.csr_array((np.ones(2 * m), (np.arange(2 * m), np.r_[graph.tails, graph.heads])), (2 * m, n))
    is_vertex = np.r_[np.ones(n), np.zeros(m)]
    rows = [
        LinearConstraint(sparse.hstack([-ends, sparse.vstack([sparse.eye_array(m)] * 2)]), ub=0),
        LinearConstraint(is_vertex, k, k),
    ]
    options = {"time_limit": seconds, "mip_rel_gap": 0}
    spent, found = once(
        lambda: milp(is_vertex - 1, constraints=rows, integrality=is_vertex, bounds=Bounds(0, 1), options=options)
    )
    chosen = np.zeros(n, bool) if found.x is None else found.x[:n] > 0.5
    bound = m if found.get("mip_dual_bound") is None else min(m, np.floor(1e-6 - found.mip_dual_bound))
    return Attempt(spent, int((chosen[graph.tails] & chosen[graph.heads]).sum()), bound, found.status == 0)
