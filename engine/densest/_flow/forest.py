"""Moves load along a spanning forest, in linear time. Where the graph is a forest, no more can then move."""

from __future__ import annotations

import numpy as np

from densest.jit import Array, kernel
from densest.kernels import Edges, ends

_DEGREE, _EDGES, _NEIGHBOURS = range(3)


def settle_along_forest(edges: Edges, scale: int, share: Array, excess: Array) -> Array | None:
    """Strip leaves, each passing on as much of its excess or room as its edge allows.

    If the graph is a forest, return the mask of the vertices that cannot reach room.
    """
    # By vertex, its degree in the forest and the exclusive ors of its edges and neighbours: at a leaf, the only one.
    forest, leaves = np.zeros((edges.n, 3), np.uint32), np.empty(edges.n + 1, np.uint32)
    if len(share) < edges.n:
        _take_all(edges, forest)
    else:
        _take_slack_tree(edges, scale, share, np.arange(edges.n, dtype=np.uint32), forest)
    leaves = leaves[: _strip_leaves(forest, leaves)]
    steps = forest.take(leaves, axis=0)
    up = steps[:, _EDGES].astype(np.intp)
    is_head = edges.heads.take(up) == leaves.view(np.int32)
    whole = edges.weights.take(up) * scale if len(edges.weights) else np.full(len(up), scale, share.dtype)
    held = share.take(up)  # Gathered first: a loop that waits for each of these in turn is several times slower.
    _pass_up(leaves, steps, is_head, whole, held, excess)
    share[up] = held
    if len(leaves) < len(share):
        return None
    trapped = np.asarray(excess >= 0)
    _free_below_room(leaves, steps, np.asarray(held != np.where(is_head, 0, whole)), trapped)
    return trapped


@kernel
def _take_all(edges: Edges, forest: Array) -> None:
    """Any cycles do no harm: they never become leaves."""
    tails, heads = ends(edges)
    for edge in range(len(tails)):
        for vertex in (tails[edge], heads[edge]):
            forest[vertex, _DEGREE] += 1
            forest[vertex, _EDGES] ^= edge
            forest[vertex, _NEIGHBOURS] ^= tails[edge] ^ heads[edge] ^ vertex


@kernel
def _take_slack_tree(edges: Edges, scale: int, share: Array, parent: Array, forest: Array) -> None:
    """Kruskal's method, on the edges that are split, and roughly the most evenly split first."""
    (tails, heads), weights = ends(edges), edges.weights
    trees = edges.n
    for shift in (2, 5, 63):
        for edge in range(len(tails) if trees > 1 else 0):
            whole = weights[edge] * scale if len(weights) else scale
            one, other = tails[edge], heads[edge]
            while parent[one] != parent[other] and min(share[edge], whole - share[edge]) > whole >> shift:
                if parent[one] < parent[other]:  # Rem's union with splicing, as in `components`.
                    one, other = other, one
                above = parent[one]
                parent[one] = parent[other]
                if above == one:
                    trees -= 1
                    for vertex in (tails[edge], heads[edge]):
                        forest[vertex, _DEGREE] += 1
                        forest[vertex, _EDGES] ^= edge
                        forest[vertex, _NEIGHBOURS] ^= tails[edge] ^ heads[edge] ^ vertex
                one = above


@kernel
def _strip_leaves(forest: Array, leaves: Array) -> int:
    """List the vertices that have a parent, children first, and return their number. Each keeps its edge up."""
    first = count = stripped = 0
    for vertex in range(len(forest)):
        leaves[count] = vertex
        count += int(forest[vertex, _DEGREE] == 1)
    while first < count:
        leaf = leaves[first]
        first += 1
        if forest[leaf, _DEGREE]:
            parent = forest[leaf, _NEIGHBOURS]
            forest[parent, _DEGREE] -= 1
            forest[parent, _EDGES] ^= forest[leaf, _EDGES]
            forest[parent, _NEIGHBOURS] ^= leaf
            leaves[stripped], leaves[count] = leaf, parent
            stripped, count = stripped + 1, count + int(forest[parent, _DEGREE] == 1)
    return stripped


@kernel
def _pass_up(leaves: Array, steps: Array, is_head: Array, whole: Array, share: Array, excess: Array) -> None:
    for step, leaf in enumerate(leaves):
        sign = 1 - 2 * int(is_head[step])
        after = min(max(share[step] + sign * excess[leaf], 0), whole[step])
        excess[leaf] -= sign * (after - share[step])
        excess[steps[step, _NEIGHBOURS]] += sign * (after - share[step])
        share[step] = after


@kernel
def _free_below_room(leaves: Array, steps: Array, can_push_up: Array, trapped: Array) -> None:
    """Room is left only where a parent can push no more down, so every way to it leads up."""
    for step in range(len(leaves) - 1, -1, -1):
        trapped[leaves[step]] &= trapped[steps[step, _NEIGHBOURS]] | (not can_push_up[step])
