"""Declares the two approximations of Har-Peled and Rahul."""

from __future__ import annotations

import math

from densest.plugin import Answer, Bid, Option, Solver, Task, whole_number
from densest_geometry._accuracy import accuracy_of

_PAPER = "Har-Peled and Rahul, Approximating Densest Subgraph in Geometric Intersection Graphs"
_BYTES_A_DISK = 300
_BYTES_A_DRAW = 120
_REPORT_LIMIT = Option(
    "report_limit",
    "Estimate the degree of a disk with more neighbours than this. A low limit weakens the guarantee. "
    "Default: what --epsilon needs.",
    whole_number(1),
    "N",
)


def _counting_seconds(task: Task) -> float:
    """The time to report every disk's neighbours a few times."""
    n, m = task.data.n, task.edge_count
    return 0.01 + 3e-6 * (n + math.sqrt(2 * m * n)) + 1e-8 * m


class DiskPeel(Solver):
    name = "disk-peel"
    problems = ("densest",)
    inputs = ("disks",)
    guarantee = "at least (1 - epsilon) / 2 of the optimum, with high probability"
    source = _PAPER
    options = (_REPORT_LIMIT,)

    def bid(self, task: Task) -> Bid:
        return Bid(accuracy_of(task).peel_ratio, _counting_seconds(task), _BYTES_A_DISK * task.data.n)

    def solve(self, task: Task) -> Answer:
        from densest_geometry import _disk_peel

        return _disk_peel.solve(task, accuracy_of(task))


class DiskSample(Solver):
    name = "disk-sample"
    problems = ("densest",)
    inputs = ("disks",)
    guarantee = "at least 1 - epsilon of the optimum, with high probability"
    source = _PAPER
    options = (
        _REPORT_LIMIT,
        Option(
            "samples_per_disk",
            "Begin with this many sampled pairs for each disk. Default: 2 / epsilon.",
            whole_number(1),
            "N",
        ),
    )

    def _first_draws(self, task: Task) -> int:
        return int(task.options["samples_per_disk"] or math.ceil(2 / accuracy_of(task).epsilon)) * task.data.n

    def bid(self, task: Task) -> Bid:
        draws = min(self._first_draws(task), task.edge_count)
        memory = _BYTES_A_DISK * task.data.n + _BYTES_A_DRAW * draws
        return Bid(accuracy_of(task).sample_ratio, _counting_seconds(task) + 1e-6 * draws, memory)

    def solve(self, task: Task) -> Answer:
        from densest_geometry import _disk_sample

        return _disk_sample.solve(task, accuracy_of(task), self._first_draws(task), _BYTES_A_DRAW)


SOLVERS: list[Solver] = [DiskPeel(), DiskSample()]
