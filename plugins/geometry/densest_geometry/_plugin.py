"""Declares the graph views of disks and shapes, the disk solvers and their checker."""

from __future__ import annotations

import math
from fractions import Fraction

from densest import Graph, Result
from densest.jit import Array, compiled
from densest.plugin import Answer, Bid, Certificate, Checker, GraphView, Note, Refusal, Solver, Task, Verifier, hookimpl
from densest_geometry._paper_solvers import SOLVERS
from densest_geometry._shapes import ShapeView


class DiskView(GraphView):
    name = "disks"

    def graph(self, task: Task) -> Graph:
        from densest_geometry._disk_graph import BYTES_AN_EDGE, intersection_graph, whole_tree

        task.reserve(BYTES_AN_EDGE * task.edge_count, f"listing about {task.edge_count:,} intersecting pairs")
        return intersection_graph(task, whole_tree(task), task.data.labels)

    def edge_count(self, task: Task) -> int:
        from densest_geometry._disk_graph import estimated_edges

        return estimated_edges(task)

    def weight_of(self, task: Task, vertices: Array) -> Fraction:
        from densest_geometry._certificate import edges_among
        from densest_geometry._disk_graph import disks_of, is_heavy

        with compiled(is_heavy(task)):
            return Fraction(edges_among(disks_of(task), vertices))

    def crowd(self, task: Task, size: int) -> Array:
        from densest_geometry._crowds import crowd_of_disks
        from densest_geometry._disk_graph import is_heavy

        with compiled(is_heavy(task)):
            return crowd_of_disks(task, size)


class DiskBalance(Solver):
    name = "disk-balance"
    problems = ("densest",)
    inputs = ("disks",)
    guarantee = "exact where the pruned disks' pairs fit in memory, and always with a certificate of its bound"

    def bid(self, task: Task) -> Bid | Refusal:
        from densest_geometry._balancing import SOLVING_BYTES_AN_EDGE

        n, m = task.data.n, task.edge_count
        if not n:
            return Refusal(Note("empty", "there are no disks"))
        fits = SOLVING_BYTES_AN_EDGE * m <= task.memory_limit
        ratio = 1 - task.epsilon if fits or task.epsilon else 0.99
        return Bid(ratio, 0.005 + 6e-7 * math.sqrt(2 * m * n), 500 * n, f"about {m:,} pairs")

    def solve(self, task: Task) -> Answer:
        from densest_geometry import _balancing

        return _balancing.solve(task)


class DiskLoadChecker(Checker):
    name = "disk-loads"

    def check(self, task: Task, certificate: Certificate) -> Fraction:
        from densest_geometry._certificate import proven_bound
        from densest_geometry._disk_graph import is_heavy

        with compiled(is_heavy(task)):
            return proven_bound(task, certificate)


class RTreeVerifier(Verifier):
    name = "rtree"
    plain = True
    problems = ("densest", "k-subgraph", "k-vertex-connected", "k-edge-connected")

    def verify(self, task: Task, result: Result) -> str:
        from densest_geometry._recount import confirm

        return confirm(task, result)


@hookimpl
def densest_verifiers() -> list[Verifier]:
    return [RTreeVerifier()]


@hookimpl
def densest_checkers() -> list[Checker]:
    return [DiskLoadChecker()]


@hookimpl
def densest_graph_views() -> list[GraphView]:
    return [DiskView(), ShapeView()]


@hookimpl
def densest_solvers() -> list[Solver]:
    return [DiskBalance(), *SOLVERS]
