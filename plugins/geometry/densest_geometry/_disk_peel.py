"""The (2 + epsilon) algorithm: Section 4 of Har-Peled and Rahul.

The paper starts afresh for each of a falling sequence of degree thresholds. Here the threshold rises, so that each
round carries on from the disks that the last one left.
"""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.plugin import Answer, Task
from densest_geometry import _tree
from densest_geometry._accuracy import Accuracy
from densest_geometry._disk_graph import whole_tree
from densest_geometry._random_tree import RandomTree


def solve(task: Task, accuracy: Accuracy) -> Answer:
    """Remove the disks of low degree in passes, and keep the set whose estimated density is greatest.

    The first disk of the optimum to go has a degree of at least the optimum (Lemma 2.6), which gives the bound. No
    threshold is above 2 / (1 - step) times the best estimated density, which gives the ratio.
    """
    random, tree = np.random.default_rng(task.seed), whole_tree(task)
    best = left = tree.number
    best_density, highest_removed, passes, estimated = 0.0, 0, 0, 0
    while len(left):
        task.progress(f"pass {passes + 1}, {len(left):,} disks left")
        degree, level = RandomTree(tree, accuracy.limit, random, task.stop).count()
        if task.stopped:
            return Answer(best)
        passes, estimated = passes + 1, estimated + int(np.count_nonzero(level))
        if (density := float(degree.mean()) / 2) > best_density:
            best, best_density = left, density
            task.offer(Answer(best))
        rank = int(accuracy.peel_step * len(left))
        low = degree <= max(np.partition(degree, rank)[rank], 2 * best_density)
        highest_removed = max(highest_removed, int(degree[low].max()))
        tree = _tree.build(tree.balls[:, ~low], tree.lonlat)
        left = left[~low][tree.number]
    details = {"passes": passes, "estimated_degrees": estimated}
    if not estimated:
        return Answer(best, Fraction(highest_removed), details=details)
    bound = Fraction(highest_removed / (1 - accuracy.error)) if accuracy.skew else None
    return Answer(best, bound, probabilistic=True, details=details)
