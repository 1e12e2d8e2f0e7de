"""The default route: a start from a spanning forest, reduction by moats, then exact search."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from densest.plugin import Answer, Task
from densest_trees._enumerate import try_every_piece
from densest_trees._forests import forest_bound, improve_within, spanning_forest
from densest_trees._moats import promising
from densest_trees._paths import search_paths
from densest_trees._state import FINEST_DENOMINATOR, Part, State

_FEW_EDGES = 14  # Up to here, trying every tree is quicker than an integer program.
_BISECTIONS = 8
_BOUNDING_SHARE = 0.2


def solve_forest(task: Task) -> Answer:
    state = State(task)
    if improve_within(state, state.whole):
        state.limit(state.density)
    return state.answer()


def search(task: Task) -> Answer:
    state = State(task)
    forest = spanning_forest(state.whole)
    state.limit(forest_bound(forest))
    improve_within(state, forest)
    if not state.done:
        part = state.whole
        if task.graph.weighted:  # Moats say nothing where all weights are equal.
            part = _reduce(state, part)
            _bisect_bound(state, part)
        (search_paths if state.is_path else _search_trees)(state, part)
    return state.answer()


def _reduce(state: State, part: Part) -> Part:
    """Drop what no denser answer uses and start again from what is left, while that removes a tenth of the edges."""
    while not state.done:
        before = len(part.source)
        part = promising(part, state.density, state.task.stop)
        forest = spanning_forest(part)
        state.limit(forest_bound(forest))
        if improve_within(state, forest) and len(forest.source) == len(part.source):
            state.limit(state.density)
        if len(part.source) > 0.9 * before:
            break
    return part


def _bisect_bound(state: State, part: Part) -> None:
    """Find a low density at which moats leave no edge: the bound that stands if the search does not finish."""
    low, reserve = state.density, (1 - _BOUNDING_SHARE) * state.task.seconds_left
    for _ in range(_BISECTIONS):
        if state.done or state.task.seconds_left < reserve:
            return
        middle = Fraction(round((low + state.bound) / 2 * FINEST_DENOMINATOR), FINEST_DENOMINATOR)
        if not low < middle < state.bound:
            return
        if len(promising(part, middle, state.task.stop).source):
            low = middle
        else:
            state.limit(middle)


def _search_trees(state: State, part: Part) -> None:
    while not state.done and len(part.source) > _FEW_EDGES:
        from densest_trees._steiner import steiner_step

        if not steiner_step(state, part):
            break
        part = _reduce(state, part)
    if not state.done:
        try_every_piece(state, part, int(np.count_nonzero(np.diff(part.arcs.start))))
