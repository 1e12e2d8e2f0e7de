"""Collects bids, and runs solvers in turn until the request is met. It knows no solver by name."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from densest._base.clock import Abandoned, Deadline, Stopped
from densest._base.errors import DensestError, InputError, NoSolverError, VerificationError, failure_text
from densest._base.notes import OUT_OF_TIME, Note
from densest._base.options import spelled
from densest._base.progress import Report, silent
from densest._checking.answers import certified_bound
from densest._inputs.base import Input
from densest._plugins.contracts import Answer, Bid, Refusal, Solver
from densest._plugins.request import Request
from densest._plugins.task import Task
from densest._plugins.vertex_values import has_vertex_values
from densest._plugins.workspace import Subproblems, Workspace
from densest._results.parts import RouteStep, StepOutcome
from densest._routing import first_answer
from densest._routing.best_so_far import BestSoFar
from densest._routing.bids import Bids, ask_for_bid, bid_text
from densest.jit import compiled

_R = TypeVar("_R")

# Beyond these, interpreting would take longer than loading compiled code.
_LARGE_INPUT = 60_000
_LONG_BID = 0.01
# Below these, handing the work to a thread would add a third to its time.
_BRIEF_INPUT = 500_000
_BRIEF_BID = 0.05
_FIRST_ANSWER_SHARE = 0.1
_BIDDING_SHARE = 0.5
_LAST_CHANCE = 0.25  # seconds past the limit that a quick solver may take, so that there is some answer


def is_large(workspace: Workspace) -> bool:
    return workspace.data.bulk() > _LARGE_INPUT


def new_workspace(data: Input, request: Request, report: Report = silent) -> Workspace:
    subproblems = Subproblems(
        solve=lambda part, deadline: Router(part, deadline).run().outcome(),
        check=lambda part, deadline, certificate: certified_bound(part, Task(part, deadline), certificate),
    )
    return Workspace(data, request, subproblems, report)


class Router:
    """Routes one request. A subproblem's router runs inside its caller's thread and deadline."""

    def __init__(self, workspace: Workspace, caller: Deadline | None = None) -> None:
        self._workspace, self._request = workspace, workspace.request
        self._nested = caller is not None
        self._deadline = caller or Deadline(self._request.time_limit)
        self._task = Task(workspace, self._deadline)
        self._wanted = workspace.wanted_share()
        self._steps: dict[str, RouteStep] = {}
        self._ran: list[str] = []
        self._failed_check = self._bidding_cut_short = False
        self._first = first_answer.FirstAnswer(workspace)
        self.bids = Bids(self._request, 1 - Fraction(str(self._task.epsilon)))
        self.best = BestSoFar(workspace, self._task)
        self.interrupted = False
        self._request.problem.validate(self._task)
        if has_vertex_values(self._request.options):
            _ = self._task.measure  # A fault in them is the user's to hear of, not a solver's failure.

    @property
    def route(self) -> list[RouteStep]:
        """The solvers that ran, in order, then the other bidders, then those that refused."""
        first = [first_answer.NAME] if first_answer.NAME in self._steps else []
        names = dict.fromkeys([*first, *self._ran, *self.bids.ranking(), *self._steps])
        return [self._steps[name] for name in names]

    @property
    def why_no_bid(self) -> str:
        late = "time ran out before any solver could bid (raise --time-limit)"
        return late if self._bidding_cut_short else "no solver takes this request"

    @property
    def _stop_code(self) -> str:
        return "interrupted" if self.interrupted else OUT_OF_TIME

    def run(self) -> BestSoFar:
        limit, data = self._request.time_limit, self._task.data
        is_wanted = math.isfinite(limit) and not (self._nested or self._request.solver or data.signed)
        is_put_off = is_wanted and first_answer.can_wait(data, limit)
        if is_wanted and not is_put_off:
            self._find_first()
        if not self._first.is_enough and not self.interrupted:
            self._run_solvers()
        if is_put_off and not self.best.meets(self._wanted) and None in (self.best.density, self.best.bound):
            self._find_first()
        if not self.best.meets(self._wanted):
            self._fall_back()
        if not self._nested:
            self._warn_of_unused_options()
        return self.best

    def _find_first(self) -> None:
        deadline = Deadline(max(_FIRST_ANSWER_SHARE * self._request.time_limit, _LAST_CHANCE))
        with suppress(Abandoned):
            self._supervised(lambda: self._first.find(deadline, self._wanted), deadline, False)

    def _fall_back(self) -> None:
        try:
            with compiled(is_large(self._workspace)):
                if self._first.improves(self.best):
                    why = "no solver was needed" if self._first.is_enough else "in case no solver did better"
                    self._note(first_answer.NAME, "answered", f"a quick answer and bound; {why}")
        except KeyboardInterrupt:
            if self._nested:
                raise
            self.interrupted = True

    def _run_solvers(self) -> None:
        self.collect_bids()
        if not self.bids and not self.interrupted and not self._bidding_cut_short:
            raise NoSolverError(self._reasons("No solver takes this request."))
        waiting = self.bids.ranking()
        while waiting and not self.interrupted and not self.best.meets(self._wanted):
            name = waiting.pop(0)
            if self._is_worth_running(name):
                self._attempt(name, self._time_for(name, waiting))
            elif self.best.density is None and self.bids[name].seconds <= _LAST_CHANCE:
                self._attempt(name, _LAST_CHANCE)
                break
            elif self.bids[name].ratio > self.best.proven_ratio:
                self._note(name, "not run", Note(OUT_OF_TIME, f"{bid_text(self.bids[name])}; time ran out"))
        all_failed = {self._steps[name].outcome for name in self._ran} == {"failed"}
        if all_failed and self.best.status == "unknown" and not self.interrupted and not self._bidding_cut_short:
            error = VerificationError if self._failed_check else NoSolverError
            raise error(self._reasons("No solver gave a correct answer."))

    def _warn_of_unused_options(self) -> None:
        solvers = self._request.registry.solvers
        used = {*self._request.reading.values, *(option.name for option in self._request.problem.options)}
        used |= {option.name for extension in self._request.extensions for option in extension.options}
        used |= {option.name for name in self._ran for option in solvers[name].options}
        for name in self._request.given:
            if name in self._request.options and name not in used:
                self._workspace.warnings.append(
                    Note("unused-option", f"{spelled(name)} was not used: no solver that ran takes it.")
                )

    def collect_bids(self) -> None:
        request = self._request
        able = [solver for solver in request.registry.solvers.values() if request.problem.name in solver.problems]
        # Those that need no class detection bid first, so that a slow detector cannot leave us without a bid.
        solvers = [request.solver] if request.solver else sorted(able, key=lambda solver: len(solver.classes))
        replies = self._ask(solvers, 1.0 if request.solver else _BIDDING_SHARE)
        has_bid = any(isinstance(reply, Bid) for reply in replies.values())
        unheard = [solver for solver in solvers if solver.name not in replies]
        if unheard and not has_bid and not self.interrupted and self._deadline.seconds_left():
            replies |= self._ask(unheard, 1.0)  # There is nothing to save the rest of the time for.
        late = Refusal(
            Note(self._stop_code, f"{'interrupted' if self.interrupted else 'time ran out'} before it could bid")
        )
        for solver in solvers:
            reply = replies.get(solver.name, late)
            if isinstance(reply, Bid):
                self.bids[solver.name] = reply
                self._note(solver.name, "not run", bid_text(reply))
            else:
                self._note(solver.name, "refused", reply.reason)
                self._bidding_cut_short |= reply.code == OUT_OF_TIME

    def _ask(self, solvers: list[Solver], share: float) -> dict[str, Bid | Refusal]:
        """The replies that come within a share of the time left."""
        deadline, waiting = self._turn(share * self._deadline.seconds_left()), list(solvers)
        task = Task(self._workspace, deadline)
        replies: dict[str, Bid | Refusal] = {}

        def ask_all() -> None:
            for solver in solvers:
                if solver in waiting:
                    replies[solver.name] = ask_for_bid(self._workspace, solver, task)

        is_brief = self._workspace.data.bulk() <= _BRIEF_INPUT and self._workspace.data.own_graph() is not None
        with suppress(Abandoned):
            self._supervised(ask_all, deadline, False, is_brief and not any(solver.classes for solver in solvers))
        waiting.clear()  # An abandoned thread must not go on to the next detector.
        return dict(replies)

    def _is_worth_running(self, name: str) -> bool:
        bid, left = self.bids[name], self._deadline.seconds_left()
        if not self._ran:  # Even with no time it may hand in something, unless it has to list the pairs first.
            is_direct = self._task.data.kind in self._request.registry.solvers[name].inputs
            return left > 0 or is_direct or not self._first.has_vertices
        if self.best.density is None or math.isinf(bid.seconds):
            return left > 0
        return bid.seconds <= left and bid.ratio > self.best.proven_ratio

    def _time_for(self, name: str, waiting: list[str]) -> float:
        """Open-ended searches share the time that is left."""
        rivals = sum(math.isinf(self.bids[other].seconds) for other in waiting)
        return self._deadline.seconds_left() / (1 + rivals if math.isinf(self.bids[name].seconds) else 1)

    def _attempt(self, name: str, seconds: float) -> None:
        why = f"tried after {self._ran[-1]}" if self._ran else self.bids.why_first()
        self._ran.append(name)
        solver, bid = self._request.registry.solvers[name], self.bids[name]
        deadline, offered = self._turn(seconds), deque([Answer()], maxlen=1)
        task = Task(self._workspace, deadline, name, self.best.outcome(), offered.append)
        task.progress("solving")
        try:
            try:
                heavy, brief = _LONG_BID < bid.seconds < math.inf, solver.punctual and bid.seconds <= _BRIEF_BID
                answer = self._supervised(lambda: solver.solve(task), deadline, heavy, brief)
            except (Abandoned, Stopped) as error:
                if isinstance(error, Stopped) and not task.stopped:
                    raise
                answer = offered[0]
            stopped = task.stopped
            self._admit(name, answer)
        except KeyboardInterrupt:  # It came during the check; what was admitted before still stands.
            if self._nested:
                raise
            self.interrupted = stopped = True
        except InputError:
            raise
        except Exception as error:
            self._record_failure(name, error, offered[0])
            return
        if stopped and not self.best.meets(self._wanted):
            self._note(
                name,
                "stopped",
                Note(self._stop_code, f"{why}; {'interrupted' if self.interrupted else 'its time ran out'}"),
            )
        else:
            self._note(name, "answered", why)

    def _admit(self, name: str, answer: Answer) -> None:
        self._workspace.report("checking the answer")
        with compiled(is_large(self._workspace)):
            self.best.admit(name, answer)

    def _record_failure(self, name: str, error: Exception, offered: Answer) -> None:
        if isinstance(error, VerificationError):
            self._failed_check, reason = True, f"its answer failed verification: {error}"
        else:
            reason = str(error) if isinstance(error, DensestError) else failure_text(error)
        self._workspace.warnings.append(Note("plugin-failed", f"The solver {name!r} failed ({reason})."))
        self._note(name, "failed", reason)
        if not isinstance(error, VerificationError):
            with suppress(Exception):  # The failure is already reported.
                self._admit(name, offered)

    def _turn(self, seconds: float) -> Deadline:
        return self._deadline if self._nested else Deadline(seconds)

    def _supervised(self, work: Callable[[], _R], deadline: Deadline, heavy: bool, brief: bool = False) -> _R:
        def run() -> _R:
            with compiled(heavy or is_large(self._workspace)):
                return work()

        if self._nested:
            return run()
        try:
            return deadline.run_here(run) if brief and math.isinf(deadline.end) else deadline.run(run)
        finally:
            self.interrupted |= deadline.interrupted

    def _note(self, name: str, outcome: StepOutcome, reason: str) -> None:
        self._steps[name] = RouteStep(name, outcome, reason)

    def _reasons(self, headline: str) -> str:
        lines = [f"  {step.solver}: {step.reason}" for step in self.route] or [
            "  no installed solver knows the problem"
        ]
        remedy = ["Leave out --solver (solver= in Python) to have one chosen for you."] if self._request.solver else []
        if self._task.data.signed:
            remedy.append("With negative weights, ask for densest or k-subgraph, or pass --negative abs or drop.")
        return "\n".join([headline, *lines, *remedy, *self._request.registry.warnings])
