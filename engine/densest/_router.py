"""Collects bids, and runs solvers in turn until the request is met. It knows no solver by name."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from densest._clock import Abandoned, Deadline
from densest._contracts import Answer, Bid, Refusal, Solver
from densest._errors import DensestError, InputError, NoSolverError, VerificationError
from densest._inputs.graph import Graph
from densest._measure import has_vertex_values
from densest._options import flag, spelled
from densest._registry import failure_text
from densest._result import RouteStep, StepOutcome
from densest._standing import Standing
from densest._task import Task, Workspace
from densest._text import duration_text, size_text
from densest.jit import compiled

_R = TypeVar("_R")

# Beyond these, interpreting would take longer than loading compiled code.
_LARGE_INPUT = 60_000
_LONG_BID = 0.01
_BIDDING_SHARE = 0.5
_LAST_CHANCE = 0.25  # seconds past the limit that a quick solver may take, so that there is some answer


def is_large(workspace: Workspace) -> bool:
    data = workspace.data
    return data.n + (data.m if isinstance(data, Graph) else 0) > _LARGE_INPUT


def bid_text(bid: Bid) -> str:
    promise = "exact" if bid.ratio >= 1 else f"at least {bid.ratio:.1%} of the optimum" if bid.ratio else "no guarantee"
    return ", ".join(filter(None, [promise, duration_text(bid.seconds), size_text(bid.memory), bid.note]))


class Router:
    """Routes one request. A subproblem's router runs inside its caller's thread and deadline."""

    def __init__(self, workspace: Workspace, caller: Deadline | None = None) -> None:
        self._workspace, self._request = workspace, workspace.request
        self._nested = caller is not None
        self._deadline = caller or Deadline(self._request.time_limit)
        self._task = Task(workspace, self._deadline)
        self._wanted = 1 - Fraction(str(self._task.epsilon))
        self._steps: dict[str, RouteStep] = {}
        self._ran: list[str] = []
        self._failed_check = False
        self.bids: dict[str, Bid] = {}
        self.standing = Standing(self._task)
        self.interrupted = False
        self._request.problem.validate(self._task)
        if has_vertex_values(self._request.options):
            _ = self._task.measure  # A fault in them is the user's to hear of, not a solver's failure.

    @property
    def route(self) -> list[RouteStep]:
        """The solvers that ran, in order, then the other bidders, then those that refused."""
        names = dict.fromkeys([*self._ran, *self.ranking(), *self._steps])
        return [self._steps[name] for name in names]

    def run(self) -> Standing:
        self.collect_bids()
        if not self.bids and not self.interrupted and self._deadline.seconds_left():
            raise NoSolverError(self._reasons("No solver takes this request."))
        waiting = self.ranking()
        while waiting and not self.interrupted and not self.standing.meets(self._wanted):
            name = waiting.pop(0)
            if self._is_worth_running(self.bids[name]):
                self._attempt(name, self._time_for(name, waiting))
            elif self.standing.density is None and self.bids[name].seconds <= _LAST_CHANCE:
                self._attempt(name, _LAST_CHANCE)
                break
        all_failed = {self._steps[name].outcome for name in self._ran} == {"failed"}
        if all_failed and self.standing.status == "unknown" and not self.interrupted:
            error = VerificationError if self._failed_check else NoSolverError
            raise error(self._reasons("No solver gave a correct answer."))
        if not self._nested:
            self._warn_of_unused_options()
        return self.standing

    def _warn_of_unused_options(self) -> None:
        solvers = self._request.registry.solvers
        used = {option.name for option in self._request.problem.options}
        used |= {option.name for name in self._ran for option in solvers[name].options}
        for name in self._request.given:
            if name in self._request.options and name not in used:
                self._workspace.warnings.append(f"{spelled(name)} was not used: no solver that ran takes it.")

    def collect_bids(self) -> None:
        request = self._request
        able = [solver for solver in request.registry.solvers.values() if request.problem.name in solver.problems]
        # Those that need no class detection bid first, so that a slow detector cannot leave us without a bid.
        solvers = [request.solver] if request.solver else sorted(able, key=lambda solver: len(solver.classes))
        replies: dict[str, Bid | Refusal] = {}

        def ask_all(task: Task) -> None:
            for solver in solvers:
                replies[solver.name] = self._ask(solver, task)

        share = 1.0 if request.solver else _BIDDING_SHARE
        with suppress(Abandoned):
            self._supervised(ask_all, self._new_task("", share * self._deadline.seconds_left()), False)
        for solver in solvers:
            reply = replies.get(solver.name, Refusal("time ran out before it could bid"))
            if isinstance(reply, Bid):
                self.bids[solver.name] = reply
                self._note(solver.name, "not run", bid_text(reply))
            else:
                self._note(solver.name, "refused", reply.reason)

    def _ask(self, solver: Solver, task: Task) -> Bid | Refusal:
        if not task._accepts(solver.inputs):
            return Refusal(f"it takes {' or '.join(solver.inputs)}, not {task.data.kind}")
        if task.data.weighted and not solver.weights:
            return Refusal("it does not take weights")
        if ignored := [name for name in self._request.variants if name not in solver.honours]:
            return Refusal(f"it does not take {flag(ignored[0])}")
        try:
            if isinstance(early := solver.screen(task), Refusal):
                return early
            for name in solver.classes:
                finding = task.finding(name)
                if not finding.holds:
                    verdict = "is not" if finding.holds is False else "is not known to be"
                    return Refusal(f"the input {verdict} {name}: {finding.summary}")
            reply = solver.bid(task)
            if isinstance(reply, Refusal):
                return reply
            if not isinstance(reply, Bid) or not (0 <= reply.ratio <= 1 and reply.seconds >= 0 and reply.memory >= 0):
                raise TypeError(f"bid returned {reply!r}, not a valid Bid or a Refusal")
            task.reserve(reply.memory, f"with {reply.note} it" if reply.note else "it")
        except DensestError as error:
            return Refusal(str(error))
        except Exception as error:
            self._workspace.warnings.append(f"The solver {solver.name!r} failed to bid ({failure_text(error)}).")
            return Refusal(f"its bid failed ({failure_text(error)})")
        return reply

    def _meets(self, bid: Bid) -> bool:
        return bid.ratio >= float(self._wanted) - 1e-12

    def _fits(self, bid: Bid) -> bool:
        return math.isfinite(bid.seconds) and bid.seconds <= self._request.time_limit

    def ranking(self) -> list[str]:
        """The cheapest that meets the accuracy in time; then the strongest in time; then open-ended searches."""

        def rank(name: str) -> tuple[int, float, float]:
            bid = self.bids[name]
            if self._fits(bid):
                return (0, 0, bid.seconds) if self._meets(bid) else (1, -bid.ratio, bid.seconds)
            return (2, -bid.ratio, bid.memory) if math.isinf(bid.seconds) else (3, bid.seconds, 0)

        return sorted(self.bids, key=lambda name: (not self._request.registry.is_preferred(name), rank(name)))

    def why_first(self) -> str:
        """The reason for the head of the ranking."""
        bid = self.bids[self.ranking()[0]]
        if self._request.solver or len(self.bids) == 1:
            return "asked for by name" if self._request.solver else "the only bid"
        if self._request.registry.is_preferred(self.ranking()[0]):
            return "preferred"
        if not self._fits(bid):
            return "no bid is sure to finish in time, and this one is the most promising"
        if self._meets(bid):
            return "the cheapest exact bid" if self._wanted == 1 else "the cheapest bid that meets epsilon"
        return "the strongest bid that fits the limits"

    def _is_worth_running(self, bid: Bid) -> bool:
        if not self._ran:
            return True
        left = self._deadline.seconds_left()
        if self.standing.density is None or math.isinf(bid.seconds):
            return left > 0
        return bid.seconds <= left and bid.ratio > self.standing.proven_ratio

    def _time_for(self, name: str, waiting: list[str]) -> float:
        """Open-ended searches share the time that is left."""
        rivals = sum(math.isinf(self.bids[other].seconds) for other in waiting)
        return self._deadline.seconds_left() / (1 + rivals if math.isinf(self.bids[name].seconds) else 1)

    def _attempt(self, name: str, seconds: float) -> None:
        why = f"tried after {self._ran[-1]}" if self._ran else self.why_first()
        self._ran.append(name)
        solver, bid = self._request.registry.solvers[name], self.bids[name]
        task = self._new_task(name, seconds)
        task.progress("solving")
        try:
            try:
                answer = self._supervised(solver.solve, task, _LONG_BID < bid.seconds < math.inf)
            except Abandoned:
                answer = task._offered or Answer()
            stopped = task.stopped
            self._admit(name, answer)
        except KeyboardInterrupt:  # It came during the check; what was admitted before still stands.
            if self._nested:
                raise
            self.interrupted = stopped = True
        except InputError:
            raise
        except Exception as error:
            self._record_failure(name, error, task._offered)
            return
        if stopped and not self.standing.meets(self._wanted):
            self._note(name, "stopped", f"{why}; {'interrupted' if self.interrupted else 'its time ran out'}")
        else:
            self._note(name, "answered", f"{why} ({bid_text(bid)})")

    def _admit(self, name: str, answer: Answer) -> None:
        self._workspace.report("checking the answer")
        with compiled(is_large(self._workspace)):
            self.standing.admit(name, answer)

    def _record_failure(self, name: str, error: Exception, offered: Answer | None) -> None:
        if isinstance(error, VerificationError):
            self._failed_check, reason = True, f"its answer failed verification: {error}"
        else:
            reason = str(error) if isinstance(error, DensestError) else failure_text(error)
        self._workspace.warnings.append(f"The solver {name!r} failed ({reason}).")
        self._note(name, "failed", reason)
        if offered is not None and not isinstance(error, VerificationError):
            with suppress(Exception):  # The failure is already reported.
                self._admit(name, offered)

    def _new_task(self, actor: str, seconds: float) -> Task:
        deadline = self._deadline if self._nested else Deadline(seconds)
        return Task(self._workspace, deadline, actor, self.standing.outcome())

    def _supervised(self, work: Callable[[Task], _R], task: Task, heavy: bool) -> _R:
        def run() -> _R:
            with compiled(heavy or is_large(self._workspace)):
                return work(task)

        if self._nested:
            return run()
        try:
            return task._deadline.run(run)
        finally:
            self.interrupted |= task._deadline.interrupted

    def _note(self, name: str, outcome: StepOutcome, reason: str) -> None:
        self._steps[name] = RouteStep(name, outcome, reason)

    def _reasons(self, headline: str) -> str:
        lines = [f"  {step.solver}: {step.reason}" for step in self.route] or [
            "  no installed solver knows the problem"
        ]
        remedy = ["Leave out --solver (solver= in Python) to let the router choose."] if self._request.solver else []
        return "\n".join([headline, *lines, *remedy, *self._request.registry.warnings])
