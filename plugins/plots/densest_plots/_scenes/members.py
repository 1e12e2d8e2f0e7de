"""What every scene needs of the answer's members: their groups, colours and names."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from densest import Result
from densest.jit import Array
from densest.plugin import Input
from densest_plots._picture import GREY, PALETTE, Words
from densest_plots._wording import names_in, plural, short, who

MOST_LABELS = 30
_LETTERS_ACROSS, _LINES_DOWN = 100, 36  # Of a main view.


def group_numbers(result: Result, n: int) -> Array:
    """Each vertex's first group, from 0; -1 outside the answer."""
    group = np.full(n, -1)
    for number, indices in reversed(list(enumerate([each.indices for each in result.groups] or [result.indices]))):
        if indices is not None:
            group[indices] = number
    return group


def pair_keys(tails: Array, heads: Array) -> Array:
    """One number for each pair of vertices, in either order."""
    return np.asarray(np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads))


def are_shared(result: Result) -> bool:
    """Whether some vertex is in several groups."""
    members = np.concatenate([np.arange(0), *(np.asarray(group.indices) for group in result.groups)])
    return len(np.unique(members)) < len(members)


def chosen_edges(result: Result) -> Array:
    """The edges of a path, tree or forest as rows of two vertex numbers."""
    number = dict(zip(result.vertices, [] if result.indices is None else result.indices.tolist(), strict=True))
    return np.array([(number[u], number[v]) for u, v in result.edges or ()], np.int64).reshape(-1, 2)


def by_colour(group: Array) -> Iterator[tuple[str, Array]]:
    """Each colour in use, grey first, and a mask of the items that have it."""
    shade = np.where(group < 0, -1, group % len(PALETTE))
    for each in np.unique(shade).tolist():
        yield GREY if each < 0 else PALETTE[each], shade == each


def sample(items: Array, most: float) -> Array:
    """At most so many of the items, in their order and the same each time."""
    if len(items) <= most:
        return items
    return items[np.sort(np.random.default_rng(0).choice(len(items), int(most), replace=False))]


def captions(data: Input, vertices: Array) -> list[str]:
    return [short(name) for name in names_in(data, vertices)]


def window_around(boxes: Array, margin: float) -> Array:
    """The lower and upper corner of a view that holds the boxes and is not a sliver."""
    if not len(boxes):
        return np.array([[0.0, 0.0], [1.0, 1.0]])
    low, high = boxes[:, :2].min(axis=0), boxes[:, -2:].max(axis=0)
    half = np.maximum(high - low, (high - low).max() / 2.5 or 1) * (0.5 + margin)
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


class Room:
    """Hands out the room for words in a view, first come first served."""

    def __init__(self, window: Array, aspect: float = 1, scale: float = 1) -> None:
        """`scale` is the view's width as a share of a main view's."""
        width, height = np.ptp(window, axis=0)
        across = max(width / scale, 1.25 * height * aspect)
        self._letter = np.array([across / _LETTERS_ACROSS, across / aspect / 1.25 / _LINES_DOWN])
        self.line = self._letter * (0, 1.3)
        self._window, self._taken = window, np.empty((0, 4))

    def claim(
        self, points: Array, texts: Sequence[str], most: int, padding: float = 1, force: bool = False
    ) -> list[int]:
        """The places in `texts` of up to `most` that lie in view and clear of all earlier ones."""
        granted: list[int] = []
        for place, (point, text) in enumerate(zip(points, texts, strict=True)):
            half = self._letter * (len(text) + 2, 1.2) / 2
            low, high = point - half, point + half
            apart = (self._taken[:, :2] >= point + padding * half) | (self._taken[:, 2:] <= point - padding * half)
            is_clear = apart.any(axis=1).all()
            if force or (
                is_clear and (low >= self._window[0]).all() and (high + half * (0, 2) <= self._window[1]).all()
            ):
                self._taken = np.vstack([self._taken, [*low, *high]])
                granted.append(place)
            if len(granted) == most:
                break
        return granted


def above_or_below(points: Array, texts: list[str], window: Array) -> list[Words]:
    """Every text, above its point unless only the room below is free."""
    room, is_below = Room(window, scale=1.1), np.zeros(len(texts), np.bool_)
    for place in np.argsort(-points[:, 1], kind="stable").tolist():
        point, text = points[place, None], [texts[place]]
        if not room.claim(point + 0.6 * room.line, text, 1, padding=0.6):
            is_below[place] = bool(room.claim(point - 0.6 * room.line, text, 1, padding=0.6))
    names = np.array(texts, object)
    return [Words(points[~is_below], list(names[~is_below])), Words(points[is_below], list(names[is_below]), "below")]


def title_of(result: Result, number: int) -> str:
    """A group's name in a legend. `number` counts from 0."""
    if not result.groups:
        return f"the answer: {who(result, result)}"
    group = result.groups[number]
    return f"group {number + 1}: {who(group, result)}, {result.score_name} {group.density:,.4g}"


def legend(result: Result, others: str | None) -> list[tuple[str, str]]:
    """The groups and, if it has a name, the grey rest."""
    count = len(result.groups) or int(result.size > 0)
    names = [title_of(result, number) for number in range(min(count, len(PALETTE)))]
    if count > len(PALETTE):
        names[-1] += "; later groups repeat the colours"
    return list(zip(names, PALETTE, strict=False)) + ([(others, GREY)] if others else [])


def the_rest(data: Input, group: Array) -> str | None:
    return f"the other {plural(data.noun)}" if (group < 0).any() else None
