"""Numbers the labels in columns of tokens by first appearance, with a hash table for each core."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from densest.jit import Array, in_parallel, kernel, spans
from densest_formats._text.tokens import SPAN, Tokens

_LONGEST_LABEL = 60  # Every slot has room for the longest.
_BLOCK_ROWS = 1 << 15
_BATCH = 128
_HEAD_BYTES, _WORD_BYTES = 4, 7
_HEAD = (1 << 32) - 1
_LOW = (1 << 30) - 1


def numbered(columns: Sequence[Tokens]) -> tuple[Array, list[str]] | None:
    """A row of numbers for each column, and the labels in the order of the table's rows. None for long labels."""
    text, height = columns[0].text, len(columns[0])
    parts = spans(height)
    longest = max(in_parallel(lambda span: max(_longest(column.tokens[span]) for column in columns), parts))
    if longest > _LONGEST_LABEL:
        return None
    numbers = np.empty((len(columns), height), np.int32)

    def number(span: slice) -> _Dictionary:
        dictionary = _Dictionary(text, max(1, -((_HEAD_BYTES - longest) // _WORD_BYTES)))
        for start in range(span.start, span.stop, _BLOCK_ROWS):
            rows = slice(start, min(start + _BLOCK_ROWS, span.stop))
            tokens = np.stack([column.tokens[rows] for column in columns], axis=1)
            numbers[:, rows] = dictionary.add(tokens.ravel()).reshape(tokens.shape).T
        return dictionary

    whole, *others = in_parallel(number, parts)
    renumbering = [(span, whole.add(other.labels)) for span, other in zip(parts[1:], others, strict=True)]

    def renumber() -> list[str]:
        for span, places in renumbering:
            for column in numbers:
                _renumber(column[span], places)
        return []

    jobs = [Tokens(text, whole.labels).strings, *([renumber] if others else [])]
    return numbers, in_parallel(lambda job: job(), jobs)[0]


class _Dictionary:
    """Open addressing. A slot holds the label itself, so that a search seldom reads a second cache line.

    Its first integer has the number plus 1 above the label's first 4 bytes, and each further one has 7 more bytes.
    A label that is an integer has no first bytes, and stands whole in the second.
    """

    def __init__(self, text: Array, words: int) -> None:
        self._text, self._count = text, 0
        self._slots, self._labels = np.zeros((1, 1 + words), np.int64), np.empty(0, np.int64)

    @property
    def labels(self) -> Array:
        """A token for each number."""
        return self._labels[: self._count]

    def add(self, tokens: Array) -> Array:
        """The number of each token's label."""
        numbers = np.empty(len(tokens), np.int32)
        for start in range(0, len(tokens), 2 * _BLOCK_ROWS):
            block = tokens[start : start + 2 * _BLOCK_ROWS]
            if self._count + len(block) > len(self._labels):
                self._grow(self._count + len(block))
            self._count = _look_up(self._text, block, self._slots, self._labels, self._count, numbers[start:])
        return numbers

    def _grow(self, room: int) -> None:
        known, size = self.labels, 3 * room + room // 2
        self._slots, self._labels = np.zeros((size, self._slots.shape[1]), np.int64), np.empty(2 * room, np.int64)
        _look_up(self._text, known, self._slots, self._labels, 0, np.empty(len(known), np.int32))


@kernel
def _longest(tokens: Array) -> int:
    longest = 0
    for place in range(len(tokens)):
        longest = max(longest, ~tokens[place] & (SPAN - 1) if tokens[place] < 0 else 0)
    return int(longest)


@kernel
def _renumber(numbers: Array, places: Array) -> None:
    for row in range(len(numbers)):
        numbers[row] = places[np.uint32(numbers[row])]


@kernel
def _mixed(state: int, word: int) -> int:
    """No product leaves 63 bits."""
    total = (word & _LOW) * 0x9E3779B1 + (word >> 30) * 0x85EBCA77 + state * 0x27D4EB2F
    return (total ^ total >> 29) & _LOW


@kernel
def _look_up(text: Array, tokens: Array, slots: Array, labels: Array, count: int, numbers: Array) -> int:
    """Number the tokens, adding new labels after the first `count`. Return the new count."""
    size, width = slots.shape
    keys, homes = np.zeros((_BATCH, width), np.int64), np.empty(_BATCH, np.int64)

    def four_bytes(at: int) -> int:  # The compiler makes one load of this.
        low = int(text[np.uint64(at)]) + int(text[np.uint64(at + 1)]) * 0x100
        return low + int(text[np.uint64(at + 2)]) * 0x10000 + int(text[np.uint64(at + 3)]) * 0x1000000

    for first in range(0, len(tokens), _BATCH):
        batch = min(_BATCH, len(tokens) - first)
        for step in range(batch):
            token = int(tokens[np.uint64(first + step)])
            at, left = (~token // SPAN, ~token % SPAN) if token < 0 else (0, 0)
            state, word, room, is_inside = 0, 0, _HEAD_BYTES, at + width * 8 <= len(text)
            while word < width:
                taken = min(left, room)
                if is_inside:
                    value = four_bytes(at) + ((four_bytes(at + 4) & 0xFFFFFF) << 32) & (1 << 8 * taken) - 1
                else:
                    value = 0
                    for place in range(taken):
                        value += int(text[at + place]) * (1 << 8 * place)
                value = token if token >= 0 and word == 1 else value
                keys[np.uint64(step), np.uint64(word)], state = value, _mixed(state, value)
                at, left, word, room = at + taken, left - taken, word + 1, _WORD_BYTES
            homes[step] = (state * 0x9E3779B1 >> 2 & _LOW) * size >> 30
        # Loads that wait for nothing overlap, so this loop fetches what the next would wait for.
        for step in range(batch):
            numbers[np.uint64(first + step)] = slots[np.uint64(homes[step]), 0] >> 32
        for step in range(batch):
            slot = int(homes[step])
            while True:
                head = int(slots[np.uint64(slot), 0])
                differs, word = (head & _HEAD ^ keys[step, 0]) | (slots[np.uint64(slot), 1] ^ keys[step, 1]), 2
                while word < width and not differs:
                    differs, word = slots[np.uint64(slot), word] ^ keys[step, word], word + 1
                if not head or not differs:
                    break
                slot = slot + 1 if slot + 1 < size else 0
            if not head:
                labels[count] = tokens[first + step]
                count += 1
                slots[slot, 0] = head = (count << 32) + int(keys[step, 0])
                for word in range(1, width):
                    slots[slot, word] = keys[step, word]
            numbers[np.uint64(first + step)] = (head >> 32) - 1
    return count
