"""A cheap answer and bound, taken before anything can use up the time, and held in case the route finds no better."""

from __future__ import annotations

from collections import deque
from contextlib import suppress
from fractions import Fraction

from densest._base.clock import Deadline
from densest._base.errors import DensestError, InputError, failure_text
from densest._base.notes import Note
from densest._inputs.base import Input
from densest._plugins.contracts import Answer
from densest._plugins.task import Task
from densest._plugins.workspace import Workspace
from densest._routing.best_so_far import BestSoFar

NAME = "first-answer"
_BYTES_PER_ITEM = 48
_MANY_PAIRS = 1_000_000
_AMPLE_SECONDS_PER_ITEM = 5e-7


def can_wait(data: Input, time_limit: float) -> bool:
    """On a large graph it can cost as much as the solvers, and with ample time they seldom leave it anything to do."""
    return data.own_graph() is not None and _MANY_PAIRS < data.bulk() <= time_limit / _AMPLE_SECONDS_PER_ITEM


class FirstAnswer:
    """Checking it waits until it is needed, and no solver sees it, so a route that finishes is the same without it."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._offered = deque([Answer()], maxlen=1)
        self.is_enough = False
        """Whether it meets the request on an input whose many pairs the solvers would first have to list."""

    @property
    def has_vertices(self) -> bool:
        return getattr(self._offered[0], "vertices", None) is not None

    def find(self, deadline: Deadline, wanted: Fraction) -> None:
        workspace = self._workspace
        task = Task(workspace, deadline, NAME, on_offer=self._offered.append)
        if task.has_graph and not task.data.has_plain_density:  # Its bound would be about the graph.
            return
        with suppress(DensestError, MemoryError):  # The solvers will meet the same obstacle, and report it.
            task.reserve(_BYTES_PER_ITEM * task.data.bulk(), "a first answer")
            answer = workspace.request.registry.ask("first_answer", workspace.warnings, task=task)
            if answer is not None:
                self._offered.append(answer)
            if self.has_vertices and task.has_graph and not task.data.own_graph() and task.edge_count > _MANY_PAIRS:
                trial = BestSoFar(workspace, task)
                self.is_enough = self.improves(trial) and trial.meets(wanted)

    def improves(self, best: BestSoFar) -> bool:
        """Check it, hand it over, and say whether that changed anything."""
        before = best.answer, best.bound
        try:
            best.admit(NAME, self._offered[0])
        except InputError:
            raise
        except Exception as error:
            reason = str(error) if isinstance(error, DensestError) else failure_text(error)
            self._workspace.warnings.append(Note("plugin-failed", f"Discarded the first answer ({reason})."))
        return best.answer is not before[0] or best.bound is not before[1]
