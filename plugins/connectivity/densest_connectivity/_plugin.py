"""Declares the connectivity problems and their solvers."""

from __future__ import annotations

import math
from abc import abstractmethod
from typing import TYPE_CHECKING

from densest.jit import Array
from densest.kernels import slowdown
from densest.plugin import Answer, Bid, Note, Problem, Refusal, Solver, Task, hookimpl
from densest_connectivity._problems import EdgeConnected, VertexConnected, required

if TYPE_CHECKING:
    from densest_connectivity._kinds import Kind

_PAPER = "Bonchi, García-Soriano, Miyauchi and Tsourakakis, Finding Densest k-Connected Subgraphs"


def _bid(task: Task, ratio: float, effort: float) -> Bid:
    size = (task.data.n + task.edge_count) * slowdown(getattr(task.data, "integers", None))
    return Bid(ratio, effort * 2e-7 * size, 120 * size)


def _evenness(task: Task) -> float:
    """The lightest weight over the heaviest, by which the paper's factors shrink."""
    weights = task.graph.integers
    return 1.0 if weights is None or not weights.any() else int(weights.min()) / int(weights.max())


class _Connected(Solver):
    problems = (VertexConnected.name, EdgeConnected.name)
    weights = True

    def screen(self, task: Task) -> Refusal | None:
        return (
            Refusal(Note("option-not-taken", "it never relaxes k (leave out --gamma)"))
            if task.options["gamma"] > 1
            else None
        )


class ConnectedSearch(_Connected):
    name = "k-connected"
    guarantee = "exact if it finishes, otherwise with a bound, and no worse than mader or matula"

    def bid(self, task: Task) -> Bid:
        return _bid(task, 1 - task.epsilon, 1)

    def solve(self, task: Task) -> Answer:
        from densest_connectivity._kinds import kind_of
        from densest_connectivity._search import Search

        return Search(kind_of(task.problem, task.graph, task.stop), task).solve()


class _FromPaper(_Connected):
    source = _PAPER

    @abstractmethod
    def _choose(self, kind: Kind, pieces: list[Array], task: Task) -> Answer: ...

    def solve(self, task: Task) -> Answer:
        from dataclasses import replace

        from densest_connectivity._kinds import kind_of

        kind = kind_of(task.problem, task.graph, task.stop)
        pieces = kind.pieces(task.graph.exact_edges, kind.level(task.options["k"]))
        if not pieces:
            return Answer(infeasible=pieces is not None)
        certificate = task.solve(task.graph).certificate
        task.offer(Answer(certificate=certificate))
        return replace(self._choose(kind, pieces, task), certificate=certificate)


class Mader(_FromPaper):
    name = "mader"
    guarantee = "at least gamma/4 of the optimum, times the least weight over the greatest, at connectivity k/gamma"

    def screen(self, task: Task) -> None:
        return None

    def bid(self, task: Task) -> Bid:
        return _bid(task, float(task.options["gamma"]) / 4 * _evenness(task), 5)

    def _choose(self, kind: Kind, pieces: list[Array], task: Task) -> Answer:
        from densest_connectivity._paper import mader

        chosen = mader(kind, pieces, task, task.options["gamma"])
        if task.options["gamma"] == 1:
            return Answer(chosen)
        relaxed = math.ceil(required(task)) if task.problem == VertexConnected.name else float(required(task))
        notice = Note(
            "relaxed", f"--gamma relaxed the connectivity from {float(task.options['k']):.15g} to {relaxed:.15g}."
        )
        return Answer(chosen, details={"relaxed_to": relaxed}, warnings=(notice,))


class Matula(_FromPaper):
    name = "matula"
    guarantee = "at least 6/19 of the optimum, times the least weight over the greatest"

    def bid(self, task: Task) -> Bid:
        return _bid(task, 6 / 19 * _evenness(task), 10)

    def _choose(self, kind: Kind, pieces: list[Array], task: Task) -> Answer:
        from densest_connectivity._paper import most_connected

        if (found := most_connected(kind, pieces, task)) is None:
            return Answer()
        level = found[1] if task.problem == VertexConnected.name else float(found[1] * task.graph.unit)
        return Answer(found[0], details={"connectivity": level})


@hookimpl
def densest_problems() -> list[Problem]:
    return [VertexConnected(), EdgeConnected()]


@hookimpl
def densest_first_answer(task: Task) -> Answer | None:
    if task.problem not in _Connected.problems or not task.has_graph or not task.data.n:
        return None
    from densest_connectivity._first_answer import piece_of_a_crowd

    return piece_of_a_crowd(task)


@hookimpl
def densest_solvers() -> list[Solver]:
    return [ConnectedSearch(), Mader(), Matula()]
