"""Splits plain rows on all cores: rows of one width, with no quotation marks and no empty cells."""

from __future__ import annotations

from itertools import accumulate, pairwise

import numpy as np

from densest.jit import Array, in_parallel, kernel, runs_compiled
from densest_formats._text.cells import SPACES
from densest_formats._text.layout import Layout
from densest_formats._text.tokens import NEWLINE, NINE, SPAN, ZERO, Tokens

_LETTER, _BLANK, _DELIMITER, _ENDING, _MARK, _SPECIAL = range(6)
_BLOCK_BYTES = 1 << 21
_TINY_BYTES = 1 << 14  # The interpreter splits these sooner than Arrow is imported.
_SAFE_DIGITS = 18


def split_plain(content: bytes, layout: Layout) -> list[Tokens] | None:
    """The columns, or None where the rows are not plain or another way is faster."""
    if not layout.width or not _is_worthwhile(content):
        return None
    if not content.endswith(b"\n"):
        content += b"\n"  # Every inner loop stops at it.
    text, kinds = np.frombuffer(content, np.uint8), _kinds_of_byte(layout.delimiter)
    cuts = [layout.offset]
    while cuts[-1] < len(content):
        cuts.append(content.find(b"\n", cuts[-1] + _BLOCK_BYTES) + 1 or len(content))
    blocks = list(pairwise(cuts))

    def most_rows(block: tuple[int, int]) -> int:
        return min(_count_lines(text[block[0] : block[1]]), (block[1] - block[0]) // (2 * layout.width))

    firsts = [0, *accumulate(in_parallel(most_rows, blocks))]
    tokens = np.empty((layout.width, firsts[-1]), np.int64)

    def split(place: int) -> slice:
        (start, stop), first, last = blocks[place], firsts[place], firsts[place + 1]
        return slice(first, _split(text, start, stop, kinds, layout.delimiter == SPACES, tokens, first, last))

    filled, height = in_parallel(split, list(range(len(blocks)))), 0
    if any(rows.stop < 0 for rows in filled):
        return None
    for rows in filled:  # Comments and empty lines leave gaps.
        if rows.start > height:
            tokens[:, height : height + rows.stop - rows.start] = tokens[:, rows]
        height += rows.stop - rows.start
    return [Tokens(text, column[:height]) for column in tokens]


def _is_worthwhile(content: bytes) -> bool:
    """Splitting alone is no reason to load the compiler, but a graph with this many edges may be."""
    if len(content) <= _TINY_BYTES or runs_compiled(_split, 0):
        return True
    return runs_compiled(_split, content.count(b"\n", 0, 4 * _BLOCK_BYTES))


def _kinds_of_byte(delimiter: str) -> Array:
    kinds = np.full(256, _LETTER, np.uint8)
    for letters, kind in ((b" \t", _BLANK), (b"\r\n", _ENDING), (b"#%", _MARK), (b'"', _SPECIAL)):
        kinds[list(letters)] = kind
    if delimiter == SPACES:
        kinds[ord("{")] = _SPECIAL
    else:
        kinds[ord(delimiter)] = _DELIMITER
    return kinds


@kernel
def _count_lines(text: Array) -> int:
    count = 0
    for at in range(len(text)):
        count += 1 if text[at] == NEWLINE else 0
    return count


@kernel
def _split(text: Array, at: int, stop: int, kinds: Array, spaced: bool, tokens: Array, row: int, last: int) -> int:
    """Fill the rows from `row` on, but not `last`. Return the next row, or -1 at anything that is not plain."""
    inside = _LETTER if spaced else _BLANK
    while at < stop:
        kind = kinds[text[np.uint64(at)]]
        if kind == _BLANK or kind == _ENDING:  # noqa: SIM109
            at += 1
            continue
        if kind == _MARK and text[at + 1] < ZERO:  # A comment, unless it has cells.
            while kinds[text[at]] != _ENDING:
                if kinds[text[at]] == _DELIMITER:
                    return -1
                at += 1
            continue
        if row == last:
            return -1
        for column in range(len(tokens)):
            if column and not spaced:
                if kind != _DELIMITER:
                    return -1
                at += 1
            while kinds[text[np.uint64(at)]] == _BLANK:
                at += 1
            start, value, byte = at, 0, int(text[np.uint64(at)])
            while ZERO <= byte <= NINE and at - start < _SAFE_DIGITS:
                value = value * 10 + (byte - ZERO)
                at += 1
                byte = int(text[np.uint64(at)])
            digits_end = end = at
            kind = kinds[byte]
            while kind <= inside:
                at += 1
                end = at if kind == _LETTER else end
                kind = kinds[text[np.uint64(at)]]
            if end == start or end - start >= SPAN:
                return -1
            is_integer = end == digits_end and (end == start + 1 or text[np.uint64(start)] != ZERO)
            tokens[np.uint64(column), np.uint64(row)] = value if is_integer else ~(start * SPAN + end - start)
        while kind == _BLANK:
            at += 1
            kind = kinds[text[np.uint64(at)]]
        if kind != _ENDING:
            return -1
        at += 1
        row += 1
    return row
