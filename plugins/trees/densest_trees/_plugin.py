"""Declares the path, tree and forest problems and their solvers."""

from __future__ import annotations

from densest.kernels import components, slowdown
from densest.plugin import Answer, Bid, Note, Problem, Refusal, Solver, Task, hookimpl
from densest_trees._problems import DensestForest, DensestPath, DensestTree


def _bid(task: Task, effort: float, ratio: float = 1, note: str = "") -> Bid:
    size = (task.data.n + task.edge_count) * slowdown(getattr(task.data, "integers", None))
    return Bid(ratio, effort * 2e-7 * size, 200 * size, note)


class _TreeSolver(Solver):
    # A forest is never denser than its densest tree, so a tree answers both.
    problems = (DensestPath.name, DensestTree.name, DensestForest.name)
    weights = True


class Acyclic(_TreeSolver):
    name = "acyclic"
    guarantee = "exact on an input that is a forest, in linear time a step"
    source = "Dinkelbach, On Nonlinear Fractional Programming"

    def bid(self, task: Task) -> Bid | Refusal:
        if task.edge_count >= task.data.n or task.graph.m != task.graph.n - components(task.graph.exact_edges)[0]:
            return Refusal(Note("wrong-class", "the input has a cycle"))
        return _bid(task, 0.5)

    def solve(self, task: Task) -> Answer:
        from densest_trees._search import solve_forest

        return solve_forest(task)


class TreeSearch(_TreeSolver):
    name = "tree-search"
    guarantee = "exact if it finishes, otherwise with a bound"
    source = "Goemans and Williamson, A General Approximation Technique for Constrained Forest Problems"

    def bid(self, task: Task) -> Bid:
        return _bid(task, 1, 1 - task.epsilon)

    def solve(self, task: Task) -> Answer:
        from densest_trees._search import search

        return search(task)


class Enumerate(_TreeSolver):
    name = "enumerate"
    guarantee = "at least 1 - epsilon of the optimum, in time exponential in 1/epsilon"
    source = "Leibovich, Approximating Graph Density Problems"

    def bid(self, task: Task) -> Bid:
        from densest_trees._enumerate import decomposition

        size, ratio = decomposition(task)
        branching = 2 + 2 * task.edge_count / max(1, task.data.n)
        return _bid(task, branching ** min(size, 20), float(ratio), f"pieces of up to {size} vertices")

    def solve(self, task: Task) -> Answer:
        from densest_trees._enumerate import approximate

        return approximate(task)


@hookimpl
def densest_problems() -> list[Problem]:
    return [DensestPath(), DensestTree(), DensestForest()]


@hookimpl
def densest_first_answer(task: Task) -> Answer | None:
    if task.problem not in _TreeSolver.problems or not task.has_graph:
        return None
    from densest_trees._first_answer import heaviest_edge

    return heaviest_edge(task)


@hookimpl
def densest_solvers() -> list[Solver]:
    return [Acyclic(), TreeSearch(), Enumerate()]
