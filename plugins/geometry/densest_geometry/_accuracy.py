"""What the constants of the sampling solvers prove, by Chernoff's inequality."""

from __future__ import annotations

import math
from typing import NamedTuple

from densest.plugin import Task

_DEFAULT_EPSILON = 0.1


class Accuracy(NamedTuple):
    epsilon: float
    log_odds: float
    """Each of the events that a bound rests on fails with probability exp(-log_odds)."""
    limit: int
    """The most neighbours that a count reports."""

    @property
    def skew(self) -> float:
        """(1 - e) / (1 + e) for the error e of a count from below the root, or 0 if the limit is too low to tell."""
        return max(0.0, (1 - self.error) / (1 + self.error))

    @property
    def error(self) -> float:
        """The inverse of `limit_for`, and at least 1 where that has none."""
        share = 6 * self.log_odds / self.limit
        return (share + math.sqrt(share * share + 4 * share)) / 2

    @property
    def peel_step(self) -> float:
        """The least share of the disks that a pass of `disk-peel` removes."""
        return self.epsilon / 2

    @property
    def peel_ratio(self) -> float:
        return (1 - self.peel_step) * self.skew / 2

    @property
    def sample_ratio(self) -> float:
        """The sample makes up for skewed counts where half of epsilon covers them."""
        return (1 - self.epsilon) * (1 if (1 - self.epsilon / 2) * self.skew >= 1 - self.epsilon else self.skew)


def limit_for(error: float, log_odds: float) -> int:
    """A node whose parent passes this limit expects 3 log_odds / error^2 neighbours, which keeps it within `error`."""
    return math.ceil(6 * (1 + error) * log_odds / error**2)


def accuracy_of(task: Task) -> Accuracy:
    """The odds allow for every query at every node in every pass, so that a run fails with probability below 1 / n."""
    epsilon = max(task.epsilon or _DEFAULT_EPSILON, 1e-9)
    log_odds = math.log(16 * max(task.data.n, 2) ** 3 / epsilon)
    return Accuracy(epsilon, log_odds, task.options["report_limit"] or limit_for(epsilon / 4, log_odds))


def greatest_mean(observed: float, log_odds: float) -> float:
    """A sum of independent trials with a greater mean is this low with probability below exp(-log_odds)."""
    return observed + log_odds + math.sqrt(log_odds * (log_odds + 2 * observed))
