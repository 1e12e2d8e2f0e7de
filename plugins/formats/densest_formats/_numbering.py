"""Numbers the labels in columns of tokens by first appearance, with a hash table for each core."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from densest.jit import Array, in_parallel, kernel, spans
from densest_formats._tokens import SPAN, Tokens

_BLOCK_ROWS = 1 << 15
_BATCH = 256
_WORD_BYTES = 7
_MORE = 1 << 56
_LOW = (1 << 30) - 1
_PLACE_BITS = 33
_PLACES = (1 << _PLACE_BITS) - 1


class _Keys(NamedTuple):
    """Labels as runs of words. An integer is its own word; a word of text is negative, and tells if more follow."""

    words: Array
    starts: Array
    hashes: Array


def numbered(columns: Sequence[Tokens]) -> tuple[Array, list[str]]:
    """A row of numbers for each column, and the labels in the order in which the table's rows name them."""
    text, height = columns[0].text, len(columns[0])
    numbers = np.empty((len(columns), height), np.int32)

    def number(span: slice) -> _Dictionary:
        dictionary = _Dictionary(text)
        for start in range(span.start, span.stop, _BLOCK_ROWS):
            rows = slice(start, min(start + _BLOCK_ROWS, span.stop))
            tokens = np.stack([column.tokens[rows] for column in columns], axis=1)
            numbers[:, rows] = dictionary.add(tokens.ravel()).reshape(tokens.shape).T
        return dictionary

    parts = spans(height)
    whole, *others = in_parallel(number, parts)
    for span, other in zip(parts[1:], others, strict=True):
        renumber = whole.add(other.labels[: other.count]).take
        in_parallel(lambda part, take=renumber: np.copyto(part, take(part)), list(numbers[:, span]))  # type: ignore[misc]
    return numbers, Tokens(text, whole.labels[: whole.count]).strings()


class _Dictionary:
    """Open addressing. A slot is 0, or a hash above a place in `_words`, where a number stands before its words."""

    def __init__(self, text: Array) -> None:
        self._text, self.count, self._used = text, 0, 1
        self._slots, self._words, self.labels = (np.zeros(16, np.int64) for _ in range(3))

    def add(self, tokens: Array) -> Array:
        """The number of each token's label."""
        numbers = np.empty(len(tokens), np.int32)
        for start in range(0, len(tokens), 2 * _BLOCK_ROWS):
            block = tokens[start : start + 2 * _BLOCK_ROWS]
            size = _most_words(block)
            keys = _Keys(*(np.empty(each, np.int64) for each in (size, len(block) + 1, len(block))))
            _pack(self._text, block, keys)
            self._reserve(self.count + len(block), self._used + len(block) + size)
            known = self._slots, self._words, self.labels
            self.count, self._used = _look_up(block, keys, *known, self.count, self._used, numbers[start:])
        return numbers

    def _reserve(self, labels: int, words: int) -> None:
        self._words, self.labels = _with_room(self._words, words), _with_room(self.labels, labels)
        if 5 * labels > 3 * len(self._slots):
            old, self._slots = self._slots, np.zeros(1 << (2 * labels).bit_length(), np.int64)
            _move(old, self._slots)


def _with_room(array: Array, size: int) -> Array:
    if size <= len(array):
        return array
    larger = np.zeros(2 * size, array.dtype)
    larger[: len(array)] = array
    return larger


@kernel
def _most_words(tokens: Array) -> int:
    letters = 0
    for place in range(len(tokens)):
        letters += ~tokens[place] & (SPAN - 1) if tokens[place] < 0 else 0
    return len(tokens) + int(letters) // _WORD_BYTES


@kernel
def _mixed(state: int, word: int) -> int:
    """No product leaves 63 bits."""
    total = (word & _LOW) * 0x9E3779B1 + (word >> 30 & _LOW) * 0x85EBCA77 + state * 0x27D4EB2F
    return ((total ^ total >> 30) & _LOW) * 0xC2B2AE3D >> 20 & _LOW


@kernel
def _pack(text: Array, tokens: Array, keys: _Keys) -> None:
    words, starts, hashes = keys
    size = 0
    for place in range(len(tokens)):
        token, state = int(tokens[place]), 0
        starts[place] = size
        if token >= 0:
            words[size], size, state = token, size + 1, _mixed(state, token)
        else:
            at, stop = ~token // SPAN, ~token // SPAN + ~token % SPAN
            while at < stop:
                word, end = 0, min(at + _WORD_BYTES, stop)
                while at < end:
                    word = word * 256 + int(text[np.uint64(at)])
                    at += 1
                words[np.uint64(size)] = ~(word + _MORE if at < stop else word)
                size, state = size + 1, _mixed(state, word)
        hashes[place] = state
    starts[len(tokens)] = size


@kernel
def _look_up(
    tokens: Array,
    keys: _Keys,
    slots: Array,
    known: Array,
    labels: Array,
    count: int,
    used: int,
    numbers: Array,
) -> tuple[int, int]:
    words, starts, hashes = keys
    mask, found = len(slots) - 1, np.empty(_BATCH, np.int64)
    for first in range(0, len(tokens), _BATCH):
        size = min(_BATCH, len(tokens) - first)
        # Loads that wait for nothing overlap, so the first and third loops fetch what the others would wait for.
        for step in range(size):
            found[step] = slots[np.uint64(hashes[first + step] & mask)]
        for step in range(size):
            wanted, entry = hashes[first + step], found[step]
            slot = wanted & mask
            while entry and entry >> _PLACE_BITS != wanted:
                slot = (slot + 1) & mask
                entry = slots[np.uint64(slot)]
            found[step] = entry & _PLACES
        for step in range(size):
            numbers[first + step] = known[np.uint64(found[step])]
        for step in range(size):
            place, at = first + step, found[step]
            start, stop = starts[place], starts[place + 1]
            if at and _holds(known, at, words, start, stop):
                continue
            slot = hashes[place] & mask
            while slots[slot] and not (
                slots[slot] >> _PLACE_BITS == hashes[place] and _holds(known, slots[slot] & _PLACES, words, start, stop)
            ):
                slot = (slot + 1) & mask
            if not slots[slot]:
                slots[slot], labels[count], known[used] = hashes[place] << _PLACE_BITS | used, tokens[place], count
                for word in range(start, stop):
                    known[used + 1 + word - start] = words[word]
                count, used = count + 1, used + 1 + int(stop - start)
            numbers[place] = known[slots[slot] & _PLACES]
    return count, used


@kernel
def _holds(known: Array, at: int, words: Array, start: int, stop: int) -> bool:
    differs = 0
    for word in range(start, stop):
        differs |= known[np.uint64(at + 1 + word - start)] ^ words[np.uint64(word)]
    return differs == 0


@kernel
def _move(old: Array, slots: Array) -> None:
    mask = len(slots) - 1
    for place in range(len(old)):
        if old[place]:
            slot = old[place] >> _PLACE_BITS & mask
            while slots[slot]:
                slot = (slot + 1) & mask
            slots[slot] = old[place]
