"""Finds disks that meet one another by counting, without listing any pair."""

from __future__ import annotations

import numpy as np

from densest.jit import Array
from densest.plugin import Task
from densest_geometry import _tree
from densest_geometry._disk_graph import disks_of, whole_tree

_SAMPLE = 4_000
_SPOTS = 256
_SPARE = 4  # Candidates for each disk that is wanted.


def crowd_of_disks(task: Task, size: int) -> Array:
    """Disks that cover one point all meet. Where too few do, those near it are thinned by their degrees."""
    disks = disks_of(task)
    depth, spot = _deepest_centre(whole_tree(task))
    gap = np.linalg.norm(disks.balls[:3] - spot[:, None], axis=0) - disks.balls[3]
    count = size if depth >= size else min(_SPARE * size, disks.n)
    chosen = np.argpartition(gap, count - 1)[:count]
    while len(chosen) > size:
        tree = _tree.build(disks.balls[:, chosen], disks.lonlat)
        count = size if task.stopped else max(size, len(chosen) * 3 // 4)
        chosen = chosen[tree.number[np.argpartition(-_tree.degrees(tree), count - 1)[:count]]]
    return np.sort(chosen)


def _deepest_centre(tree: _tree.Tree) -> tuple[int, Array]:
    """Among the centres of some disks of high degree, the one that most disks cover, and how many do."""
    n = len(tree.number)
    places = np.linspace(0, n - 1, min(n, _SAMPLE)).round().astype(np.int64)
    centres = tree.balls[:3, places[np.argsort(-_tree.degrees(tree, places), kind="stable")[:_SPOTS]]].T
    depths = [_tree.count(tree, (x, y, z, 0.0, 1.0)) for x, y, z in centres.tolist()]
    return int(max(depths)), centres[np.argmax(depths)]
