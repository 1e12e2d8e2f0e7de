"""From two columns of ids to vertices: one for each id, however it is spelled, and one on each side."""

from __future__ import annotations

import numbers
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from densest import InputError
from densest.jit import Array
from densest.plugin import Note, counted
from densest_formats._patterns import pattern
from densest_formats._tables.evidence import Sample
from densest_formats._tables.table import Table

_WHOLE = pattern(r"(-?[0-9]+)\.0+")
_SCIENTIFIC = pattern(r"-?[0-9](\.[0-9]{1,15})?[eE]\+(0[0-9]|1[0-4])")  # R writes 100000 as 1e+05.
_PLAIN_INTEGER = pattern(r"0|-?[1-9][0-9]{0,17}")
_HEXADECIMAL = pattern(r"0x[0-9a-fA-F]{16,}")
_GAP_MARKS = ("-", "\\N", "NULL", "N/A")
_ODD_SPACES = {0xA0: " ", 0x2007: " ", 0x202F: " ", 0x200B: None, 0xFEFF: None}
_LOOKALIKES = _ODD_SPACES | {0xFF10 + digit: str(digit) for digit in range(10)}  # with full-width digits


class Ends(NamedTuple):
    tails: Array
    heads: Array
    labels: Sequence[Hashable] | None
    """None where the ends are the labels themselves, as integers."""
    warnings: tuple[str, ...] = ()
    two_way: bool = False

    def named(self, ends: Array) -> list[Any]:
        return list(ends.tolist()) if self.labels is None else [self.labels[end] for end in ends.tolist()]


def ends_of(table: Table, columns: tuple[int, int]) -> Ends:
    ends = _numbered(table, columns)
    if ends.labels is None:
        return ends
    if table.split_columns and columns[0] != columns[1] and "<" in "".join(map(str, ends.labels)):
        from densest_formats._tables.list_spellings import addresses

        # A sender must be spelled as in the lists of recipients.
        ends = _respelled(ends, lambda name: ", ".join(addresses(name)) if "@" in name and "<" in name else name)
    ends = _respelled(ends, str.lower) if "lowercase-ids" in map(Note.code_of, table.steps) else _case_checked(ends)
    return ends._replace(warnings=(*ends.warnings, *_doubts(table, columns, ends)))


def _respelled(ends: Ends, spell: Callable[[str], str]) -> Ends:
    places: dict[Hashable, int] = {}
    labels = (spell(label) if isinstance(label, str) else label for label in ends.labels or ())
    merged = np.array([places.setdefault(label, len(places)) for label in labels], np.int32)
    return ends._replace(tails=merged[ends.tails], heads=merged[ends.heads], labels=list(places))


def _case_checked(ends: Ends) -> Ends:
    """Only in a hexadecimal id is letter case known to mean nothing."""
    names = [label for label in ends.labels or () if isinstance(label, str)]
    if (text := "".join(names)) == text.lower() or len(set(map(str.lower, names))) == len(names):
        return ends
    firsts: dict[str, str] = {}
    twins = {name: first for name in names if (first := firsts.setdefault(name.lower(), name)) != name}
    example = "such as {1!r:.50} and {0!r:.50}".format(*next(iter(twins.items())))
    if all(map(_HEXADECIMAL.fullmatch, twins)):
        ends = _respelled(ends, lambda name: name.lower() if _HEXADECIMAL.fullmatch(name) else name)
        note = Note("labels-joined", f"Joined hexadecimal ids that differ only in case, {example}.")
    else:
        advice = "They are separate vertices. To join them, pass --lowercase-ids."
        note = Note("labels-differ-in-case", f"Some ids differ only in case, {example}. {advice}")
    return ends._replace(warnings=(*ends.warnings, note))


def _doubts(table: Table, columns: tuple[int, int], ends: Ends) -> Iterator[str]:
    """Cells that became one vertex, and may stand for none or for several."""
    labels = ends.labels or ()
    marks = [(mark, labels.index(mark)) for mark in _GAP_MARKS if mark in labels]
    for column, vertices in dict(zip(columns, (ends.tails, ends.heads), strict=True)).items():
        for mark, number in marks:
            if count := int(np.count_nonzero(vertices == number)):
                yield Note(
                    "gap-as-vertex",
                    f"Read '{mark}' in {table.title(column)} as a vertex, in {counted(count, 'row')}. "
                    f"If it marks a gap, skip those rows with {table.without(column, mark)}.",
                )
        if column not in table.split_columns and _holds_lists(Sample(table, column), labels):
            import shlex

            key = shlex.quote(table.key(column))
            yield Note(
                "list-as-vertex",
                f"The cells of {table.title(column)} look like lists, and each whole cell became one vertex. For an "
                f"edge to each item, pass --split {key}. To join the items of a cell to each other, "
                f"pass --members {key}.",
            )


def _holds_lists(sample: Sample, labels: Sequence[Hashable]) -> bool:
    """A rare list shows by items that are vertices themselves."""
    pieces = {piece.strip() for cell in sample.values if ";" in cell or "|" in cell for piece in re.split("[;|]", cell)}
    return bool(sample.lists) or (bool(pieces) and not pieces.isdisjoint(labels))


def _numbered(table: Table, columns: tuple[int, int]) -> Ends:
    for column in columns:
        table.require(column, "vertex")
    if (tails := table.integers(columns[0])) is not None and (heads := table.integers(columns[1])) is not None:
        return Ends(tails, heads, None)
    if numbered := table.numbered(columns):
        (tails, heads), labels = numbered
        return Ends(tails, heads, labels) if _are_tidy(labels) else _one_spelling(Ends(tails, heads, labels), labels)
    places: dict[Hashable, int] = {}
    codes: list[int] = []
    first, second = map(table.objects, columns)
    for row, pair in enumerate(zip(first, second, strict=True)):
        try:
            codes += [places.setdefault(label, len(places)) for label in pair]
        except TypeError:
            raise InputError(
                f"{table.locate(row)}: {pair!r:.80} is not a pair of hashable labels. Give one vertex a cell, "
                "or name a column of lists with --split or --members."
            ) from None
    tails, heads = np.array(codes, np.int32).reshape(-1, 2).T
    is_mixed = {type(first[0]), type(second[0])} == {int, float}
    note = Note("labels-joined", "One column of ends holds integers and the other floats, so 1 and 1.0 are one vertex.")
    notes = (note,) if is_mixed else ()
    return _one_spelling(Ends(tails, heads, list(places), notes), list(places))


def _are_tidy(labels: Sequence[Any]) -> bool:
    text = "\n".join(["", *labels, ""])
    if (" " in text and (" \n" in text or "\n " in text)) or ("." in text and (".0\n" in text or ".00" in text)):
        return False
    if "+" in text and ("e+" in text or "E+" in text):
        return False
    if text.isascii():
        return True
    import unicodedata

    return unicodedata.is_normalized("NFC", text) and not any(chr(code) in text for code in _LOOKALIKES)


def tidied(label: Any) -> Any:
    """As text, without odd spaces or the zeros that a float adds. `007` stays."""
    if isinstance(label, str):
        text = label.translate(_LOOKALIKES).strip(" ")
        if _SCIENTIFIC.fullmatch(text) and float(text).is_integer():
            return str(int(float(text)))
        return whole[1] if (whole := _WHOLE.fullmatch(text)) else text
    is_whole = isinstance(label, numbers.Integral) or (isinstance(label, float) and label.is_integer())
    return str(int(label)) if is_whole and not isinstance(label, bool) else label


def _one_spelling(ends: Ends, labels: Sequence[Any]) -> Ends:
    """Join the spellings of each id. One that has a single spelling keeps it."""
    import unicodedata

    tidy = [tidied(label) for label in labels]
    places: dict[Hashable, int] = {}
    keys = (unicodedata.normalize("NFC", each) if isinstance(each, str) else each for each in tidy)
    merged = np.array([places.setdefault(key, len(places)) for key in keys], np.int32)
    if len(places) == len(labels):
        return ends
    _, firsts, counts = np.unique(merged, return_index=True, return_counts=True)
    one, other = (labels[place] for place in np.flatnonzero(merged == counts.argmax())[:2].tolist())
    warnings = (
        *ends.warnings,
        Note(
            "labels-joined",
            f"Joined {counted(len(labels) - len(places), 'label')} to the same id in another spelling or type, "
            f"such as {one!a:.40} and {other!a:.40}.",
        ),
    )
    if all(isinstance(key, str) and _PLAIN_INTEGER.fullmatch(key) for key in places):
        values = np.array(list(map(int, tidy)), np.int64)
        return Ends(values[ends.tails], values[ends.heads], None, warnings)
    kept = [(tidy if count > 1 else labels)[first] for first, count in zip(firsts, counts, strict=True)]
    return Ends(merged[ends.tails], merged[ends.heads], kept, warnings)


def kept_apart(ends: Ends, sides: tuple[str, str]) -> Ends:
    """With the side's name before each label, numbered in reading order."""
    (tail_ids, tail_rows, tails), (head_ids, head_rows, heads) = (
        np.unique(column, return_index=True, return_inverse=True) for column in (ends.tails, ends.heads)
    )
    labels = [
        f"{side}:{label}" for side, ids in zip(sides, (tail_ids, head_ids), strict=True) for label in ends.named(ids)
    ]
    order = np.argsort(np.concatenate([2 * tail_rows, 2 * head_rows + 1]))
    number = np.argsort(order).astype(np.int32)
    return Ends(number[tails], number[len(tail_ids) + heads], [labels[each] for each in order.tolist()], ends.warnings)
