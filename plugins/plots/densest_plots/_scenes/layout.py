"""Places vertices by stress majorization (Gansner, Koren and North, "Graph Drawing by Stress Majorization")."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

from densest.jit import Array

_ROUNDS = 120
_GAP = 2.0  # times the distance within a group


def positions(n: int, tails: Array, heads: Array, lengths: Array, labelled: Array, group: Array) -> Array:
    """Points whose distances resemble those along the edges, with the long side across. Takes n squared memory.

    Different groups are held apart. `group` is -1 for a vertex in none.
    """
    if n < 2:
        return np.zeros((n, 2))
    wanted = shortest_path(coo_array((lengths, (tails, heads)), shape=(n, n)).tocsr(), "D", directed=False)
    apart = np.isinf(wanted)
    wanted[apart] = wanted[~apart].max() * 0.7 + 2
    if group.max() > 0:
        labelled, are_members = group >= 0, (group[:, None] >= 0) & (group >= 0)
        within = np.median(wanted[are_members & (group[:, None] == group)])
        wanted = np.where(are_members & (group[:, None] != group), np.maximum(wanted, _GAP * within), wanted)
    points = _principal_axes(wanted**2) + np.random.default_rng(0).normal(0, 0.05, (n, 2))
    np.fill_diagonal(wanted, np.inf)
    firmness = np.where(labelled[:, None] & labelled, 40.0, 1.0)  # Labels need their room most.
    pull, weight = firmness / wanted, firmness / wanted**2
    inverse = np.linalg.inv(np.diag(weight.sum(axis=1)) - weight + 1 / n)
    for _ in range(_ROUNDS):
        push = pull / np.maximum(cdist(points, points), 1e-9)
        points = inverse @ (push.sum(axis=1)[:, None] * points - push @ points)
    return np.asarray(points @ np.linalg.eigh(points.T @ points)[1][:, ::-1])


def _principal_axes(squares: Array) -> Array:
    """Classical scaling, as a start that is not folded over."""
    centred = squares - squares.mean(axis=0)
    values, vectors = np.linalg.eigh((centred.mean(axis=1)[:, None] - centred) / 2)
    return np.asarray(vectors[:, -2:] * np.sqrt(abs(values[-2:])))
