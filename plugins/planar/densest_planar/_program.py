"""A table program: the tree of steps that Baker's tree, his slices and a tree decomposition all reduce to."""

from __future__ import annotations

from typing import NamedTuple

from densest.jit import Array


class Program(NamedTuple):
    """Step `s` works on the distinct vertices `bag[start[s]:start[s + 1]]`; the first `kept[s]` are its boundary.

    For each choice among its bag, a step adds its own edges to the max-plus product of its children's tables. It then
    forgets the vertices off its boundary. Children come before their parent, whose bag holds their boundaries. Each
    vertex is forgotten exactly once. The last step is the root: it keeps nothing and has the parent -1.
    """

    start: Array
    """int64, as is `owner`; the others are int32."""
    bag: Array
    kept: Array
    parent: Array
    owner: Array
    """For each edge, the one step that counts it. That step's bag holds both ends."""
