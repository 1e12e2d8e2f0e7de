"""Asks a solver for its bid, and ranks the bids."""

from __future__ import annotations

import math
from fractions import Fraction

from densest._base.errors import DensestError, failure_text
from densest._base.notes import OUT_OF_TIME, Note
from densest._base.options import flag
from densest._base.text import duration_text, size_text
from densest._inputs.base import Input
from densest._plugins.contracts import Bid, Refusal, Solver
from densest._plugins.request import Request
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace


def bid_text(bid: Bid) -> str:
    promise = "exact" if bid.ratio >= 1 else f"at least {bid.ratio:.1%} of the optimum" if bid.ratio else "no guarantee"
    return ", ".join(filter(None, [promise, duration_text(bid.seconds), size_text(bid.memory), bid.note]))


def ask_for_bid(workspace: Workspace, solver: Solver, task: Task) -> Bid | Refusal:
    """Refuse for the solver where its declaration does not fit. A bid that fails is a refusal too."""
    if not workspace.accepts(solver.inputs):
        return Refusal(Note("wrong-kind", f"it takes {' or '.join(solver.inputs)}, not {task.data.kind}"))
    if not _knows_density(solver, task.data):
        return Refusal(Note("own-density", "it finds edge weight per vertex, and this input has a density of its own"))
    if task.data.weighted and not solver.weights:
        return Refusal(Note("no-weights", "it does not take weights"))
    if ignored := [name for name in workspace.request.variants if name not in solver.honours]:
        return Refusal(Note("option-not-taken", f"it does not take {flag(ignored[0])}"))
    try:
        if isinstance(early := solver.screen(task), Refusal):
            return early
        for name in solver.classes:
            finding = task.finding(name)
            if not finding.holds:
                verdict = "is not" if finding.holds is False else "is not known to be"
                reason = Note("wrong-class", f"the input {verdict} {name}: {finding.summary}")
                return _too_late(reason) if finding.holds is None and task.stopped else Refusal(reason)
        reply = solver.bid(task)
        if isinstance(reply, Refusal):  # A solver of a class may plan its work in order to bid, and be cut short.
            return _too_late(reply.reason) if solver.classes and task.stopped else reply
        if not isinstance(reply, Bid) or not (0 <= reply.ratio <= 1 and reply.seconds >= 0 and reply.memory >= 0):
            raise TypeError(f"bid returned {reply!r}, not a valid Bid or a Refusal")
        task.reserve(reply.memory, f"with {reply.note} it" if reply.note else "it")
    except DensestError as error:
        return Refusal(Note(error.code or "cannot-bid", str(error)))
    except Exception as error:
        workspace.warnings.append(
            Note("plugin-failed", f"The solver {solver.name!r} failed to bid ({failure_text(error)}).")
        )
        return Refusal(Note("plugin-failed", f"its bid failed ({failure_text(error)})"))
    return reply


def _too_late(reason: str) -> Refusal:
    return Refusal(Note(OUT_OF_TIME, f"{reason} (time ran out)"))


def _knows_density(solver: Solver, data: Input) -> bool:
    """An input's own density is known to the solvers of its kind, unless a subclass of a plain kind brought it."""
    if data.has_plain_density:
        return True
    if data.kind not in solver.inputs:
        return False
    owner = next((each for each in type(data).__mro__ if "kind" in vars(each) and issubclass(each, Input)), type(data))
    return owner.density_meaning is not None or owner.cost_of is not Input.cost_of


class Bids(dict[str, Bid]):
    """The bids for one request, by solver. `wanted` is the share of the optimum that the user asks for."""

    def __init__(self, request: Request, wanted: Fraction) -> None:
        super().__init__()
        self._request, self._wanted = request, wanted

    def _meets(self, bid: Bid) -> bool:
        return bid.ratio >= float(self._wanted) - 1e-12

    def _fits(self, bid: Bid) -> bool:
        return math.isfinite(bid.seconds) and bid.seconds <= self._request.time_limit

    def ranking(self) -> list[str]:
        """The cheapest that meets the accuracy in time; then the strongest in time; then open-ended searches."""

        def rank(name: str) -> tuple[int, float, float]:
            bid = self[name]
            if self._fits(bid):
                return (0, 0, bid.seconds) if self._meets(bid) else (1, -bid.ratio, bid.seconds)
            return (2, -bid.ratio, bid.memory) if math.isinf(bid.seconds) else (3, bid.seconds, 0)

        return sorted(self, key=lambda name: (not self._request.registry.is_preferred(name), rank(name)))

    def why_first(self) -> str:
        """The reason for the head of the ranking."""
        bid = self[self.ranking()[0]]
        if self._request.solver or len(self) == 1:
            return "asked for by name" if self._request.solver else "the only solver that takes this request"
        if self._request.registry.is_preferred(self.ranking()[0]):
            return "preferred"
        if not self._fits(bid):
            return "no solver is sure to finish in time, and this one is the most promising"
        if self._meets(bid):
            return f"expected to be the fastest {'exact solver' if self._wanted == 1 else 'that meets epsilon'}"
        return "the best guarantee within the limits"
