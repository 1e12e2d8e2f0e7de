"""Maximum flow on integers of any width, by rounds of flow on their top bits.

A round sees what each edge can still move and each vertex's excess, rounded towards zero, so all that it moves can be
moved. Its cut then bounds what is left by the bits that were dropped. Any amount above that bound is as good as
infinite and is clipped, which makes room for the next bits. The last round drops none, and has the true minimum cuts.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from densest.jit import Array, frozen
from densest.kernels import Edges, Wide, shift_to_fit

_ROOM = 2**60

Drain = Callable[[Edges, Array, Array], Array | None]
"""Drains int64 shares and excesses in place, at the scale 1."""


def drain_in_rounds(edges: Edges, whole: Wide, share: Wide, excess: Wide, drain: Drain) -> tuple[Array | None, Wide]:
    """The mask of the vertices that cannot reach room, or None if stopped, and each head's share of its `whole`."""
    n, tails, heads, _ = edges
    kept, is_short = whole - share, excess < 0
    movable = min(excess[~is_short].sum(), -excess[is_short].sum())
    while True:
        size = excess * np.where(is_short, -1, 1)
        is_ample = size > movable
        shift = shift_to_fit(size[~is_ample].sum() + (movable + 1) * (1 + int(is_ample.sum())), _ROOM)
        ample = (movable >> shift) + 1
        before = share.rounded(shift, most=ample)
        rough = edges._replace(weights=frozen(before + kept.rounded(shift, most=ample)))
        after = before.copy()
        trapped = drain(rough, after, size.rounded(shift, most=ample) * np.where(is_short, -1, 1))
        changed = np.flatnonzero(after != before)
        moved = Wide.of(after[changed] - before[changed]) * (1 << shift)
        share = share.replaced(changed, share[changed] + moved)
        if trapped is None or not shift:
            return trapped, share
        kept = kept.replaced(changed, kept[changed] - moved)
        excess = excess + (moved.sums_by(heads[changed], n) - moved.sums_by(tails[changed], n))
        is_short = excess < 0
        at_tail, at_head = trapped.take(tails), trapped.take(heads)
        outwards, inwards = np.flatnonzero(at_tail & ~at_head), np.flatnonzero(at_head & ~at_tail)
        across = kept[outwards].sum() + share[inwards].sum()
        movable = across + excess[~trapped & ~is_short].sum() - excess[trapped & is_short].sum()
