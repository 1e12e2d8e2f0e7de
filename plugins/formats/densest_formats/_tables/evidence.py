"""What a sample of the rows says about the columns: ends share values, a time is sorted, and a type has few values."""

from __future__ import annotations

import re
from functools import cached_property
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from densest_formats._patterns import pattern
from densest_formats._tables.table import Table
from densest_formats._text.column_names import Pair, is_time, names_authors, names_ids
from densest_formats._text.layout import NUMBER

_SAMPLE_ROWS = 1000
_MOST_COLUMNS = 6
_ITEM_WORDS = 3  # Longer pieces are prose.
_EVIDENT_SHARE = 0.25  # Small numbers meet by chance, and names do not.
_EVIDENT_SHARE_OF_NAMES = 0.02
_DATE = pattern(
    r"([0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}|[0-9]{1,2}[/.][0-9]{1,2}[/.][0-9]{4})([ T].*)?|[0-9:]+:[0-9]{2}"
)
_MAY_BE_DATE = pattern(r"[0-9][-/.: ].*[0-9]{2}")
_EPOCH = pattern(r"(1[0-9]|[6-9])[0-9]{8}([0-9]{3}|\.[0-9]+)?")
SEPARATORS = (";", "|", "\n", ",")
BRACKETED = pattern(r"(?s)\[.*\]|\{[^:]*\}|\(\s*['\"].*\)")
_FRACTION = pattern(r"[+-]?[0-9]*[.,][0-9]*[1-9][0-9]*([eE][+-]?[0-9]+)?")


def record_name(record: dict[str, Any]) -> Any:
    """A record in a list, such as an author, stands for its id or its name."""
    return next((record[key] for key in ("id", "name", "login", "username", "tag", "text") if record.get(key)), None)


def _is_date(cell: str) -> bool:
    if _DATE.fullmatch(cell):
        return True
    if NUMBER.fullmatch(cell) or not _MAY_BE_DATE.search(cell):  # Plain names need not wait for the import.
        return False
    from densest_formats._text.dates import is_timestamp

    return is_timestamp(cell)


class Sample:
    """A column's cells as text, in rows spread over the table."""

    def __init__(self, table: Table, column: int) -> None:
        rows = np.linspace(0, table.height - 1, min(table.height, _SAMPLE_ROWS)).astype(np.int64)
        objects = table.sample(column, rows)
        self._real_lists = [list(cell) for cell in objects if isinstance(cell, list | set | np.ndarray)]
        self.cells = ["" if cell is None else str(cell).removesuffix(".0") for cell in objects]
        self.values = set(self.cells) - {""}
        self._name = table.names[column] if table.names else ""
        self._few = [cell for cell in self.cells[:: max(1, len(self.cells) // 25)] if cell]
        self.is_numeric = all(map(NUMBER.fullmatch, self._few))

    def is_measure(self) -> bool:
        """Dates and fractions seldom name vertices."""
        if self.is_numeric:
            return 2 * sum(bool(_FRACTION.fullmatch(cell)) for cell in self._few) > len(self._few)
        return all(map(_is_date, self._few))

    def is_evident_time(self) -> bool:
        """By its cells, or by a name above numbers. `t` may be short for target."""
        if not self.is_numeric:
            return self.is_measure()
        return self.is_time() and (self.is_epoch() or len(self._name) > 1) and not names_ids(self._name)

    def is_time(self) -> bool:
        return is_time(self._name) or (self.is_epoch() and self._is_sorted())

    def is_epoch(self) -> bool:
        return bool(self._few) and all(map(_EPOCH.fullmatch, self._few))

    def _is_sorted(self) -> bool:
        return self.is_numeric and all(a <= b for a, b in pairwise(float(c.replace(",", ".")) for c in self._few))

    def may_describe_rows(self) -> bool:
        """Whether it can be a time, an id or a type."""
        has_few = len(self.values) <= max(2, len(self.cells) // 4)
        return has_few or len(self.values) == len(self.cells) or self._is_sorted() or self.is_measure()

    @cached_property
    def lists(self) -> list[list[str]]:
        """The items of its cells, if they seem to be lists. `Lee, A` is none: its halves stand nowhere else."""
        if self._real_lists:
            names = (
                [record_name(each) if isinstance(each, dict) else each for each in cell] for cell in self._real_lists
            )
            return [[str(name) for name in cell if name is not None] for cell in names]
        filled = list(filter(None, self.cells))
        if 2 * sum(bool(BRACKETED.fullmatch(cell)) for cell in filled) > len(filled):
            return [[item.strip(" '\"") for item in cell[1:-1].split(",")] for cell in filled]
        counts = {each: sum(each in cell for cell in self.values) for each in SEPARATORS}
        if self.is_numeric or not any(counts.values()):
            return []
        usual = max(counts.values()) / 10  # A stray semicolon does not outweigh the commas of all other cells.
        separator = next(each for each in SEPARATORS if counts[each] > usual)
        lists = [[item for piece in cell.split(separator) if (item := piece.strip())] for cell in filled]
        return lists if self._are_lists([items for items in lists if len(items) > 1], separator) else []

    def _are_lists(self, several: list[list[str]], separator: str) -> bool:
        is_surname_first = separator == "," and 5 * sum(len(each) > 2 for each in several) <= len(several)
        if several and names_authors(self._name) and not is_surname_first:
            return True
        items = {item for each in several for item in each}
        if not items or sum(item.count(" ") for item in items) > _ITEM_WORDS * len(items):
            return False
        alone = sum(item in self.values or "@" in item for item in items if len(item) > 2 or separator != ",")
        if separator != ",":
            return alone > 0 or (len(several) > 1 and 10 * len(several) >= len(self.values))
        if 10 * len(set(map(tuple, several))) < len(self.values):  # As in `China, Macao SAR` among countries.
            return 2 * alone > len(items)
        places = {pair for each in several if len(each) > 2 for pair in enumerate(each)}
        moved = len(places) - len({item for _, item in places})  # The parts of an address keep their places.
        return 20 * max(alone, moved) >= len(items) or (
            len(set(map(len, several))) > 3 and 2 * len(several) >= len(self.values)
        )

    @cached_property
    def items(self) -> set[str]:
        return {item for each in self.lists for item in each}

    def share(self, other: Sample) -> float:
        """The part of their values that both have."""
        return len(self.values & other.values) / max(1, len(self.values | other.values))


class Rival(NamedTuple):
    """Two columns that look more like the ends than the first two do."""

    ends: Pair
    reason: str
    is_clear: bool


def rival_ends(table: Table, columns: list[int]) -> Rival | None:
    """`columns` are three or more that may hold the ends."""
    usual = columns[:2]
    samples = {column: Sample(table, column) for column in usual}
    usual_share = samples[usual[0]].share(samples[usual[1]])
    if table.height < 3 or usual_share >= _EVIDENT_SHARE / 5:
        return None
    samples |= {column: Sample(table, column) for column in columns[2:_MOST_COLUMNS]}
    plain = [column for column, sample in samples.items() if not sample.is_measure()]
    fewest = max(3, min(len(samples[column].values) for column in usual) // 4)
    for pair in sorted(combinations(plain, 2), key=lambda pair: -samples[pair[0]].share(samples[pair[1]])):
        one, other = samples[pair[0]], samples[pair[1]]
        passed = [samples[column] for column in usual if column not in pair]
        are_names = not one.is_numeric and not other.is_numeric
        if (
            passed
            and one.share(other) >= max(5 * usual_share, _EVIDENT_SHARE_OF_NAMES if are_names else _EVIDENT_SHARE)
            and len(one.values | other.values) >= fewest
            and 4 * sum(map(str.__eq__, one.cells, other.cells)) < len(one.cells)
            and all(each.may_describe_rows() for each in passed)
        ):
            is_clear = all(each.is_measure() or each.is_time() for each in passed)
            is_clear |= are_names and (len(passed) == 1 or min(len(one.values), len(other.values)) > len(one.cells) / 4)
            return Rival(pair, f"{table.title(pair[0])} and {table.title(pair[1])} share their values", is_clear)
    for odd, other_column in (usual, usual[::-1]):
        one, other = samples[odd], samples[other_column]
        rest = [column for column in plain if column != odd and not samples[column].is_epoch()]
        if (one.is_measure() or one.is_time()) and other_column in rest[:2] and len(rest) > 1:
            return Rival((rest[0], rest[1]), f"{table.title(odd)} seems to hold times or amounts", False)
    return None


def holds_times(table: Table, column: int) -> bool:
    first = str(table.sample(column, slice(1))[0])
    return is_time(table.names[column] if table.names else "") or _is_date(first) or bool(_EPOCH.fullmatch(first))


def look_like_ratings(table: Table) -> bool:
    """Two ids, up to five stars and a time."""
    if table.names or table.width != 4 or not _EPOCH.fullmatch(str(table.sample(3, slice(1))[0])):
        return False
    stars = Sample(table, 2).values
    return stars != {"1"} and stars <= {f"{half / 2:g}" for half in range(1, 11)} and Sample(table, 3).is_epoch()


def look_like_series(table: Table) -> bool:
    """Decimals in every column after the first, which may be a time."""
    samples = (table.sample(column) for column in table.data_columns()[1:])
    return all(any(re.fullmatch(r"-?\d*\.\d+", str(cell)) for cell in sample) for sample in samples)


def look_like_counts(table: Table) -> bool:
    """Whole numbers, with zeros or gaps among them, in every column after the first."""
    cells = {str(cell).removesuffix(".0") for column in range(1, table.width) for cell in table.sample(column)}
    return bool(cells & {"0", ""}) and all(cell.isdecimal() for cell in cells - {""})


def look_like_neighbours(table: Table) -> bool:
    """Rows of several lengths, whose later cells are vertices too."""
    if table.names or not table.from_text or table.width < 3 or all(table.sample(table.width - 1)):
        return False
    first, second, third = (Sample(table, column) for column in range(3))
    later = Sample(table, table.width - 1)
    if third.is_measure() or any(last and not cell for cell, last in zip(third.cells, later.cells, strict=True)):
        return False
    if third.is_numeric and len(first.values) < len(first.cells):
        return False
    known = (third.values | later.values) & (first.values | second.values)
    return bool(known) and (table.height > _SAMPLE_ROWS or 3 * len(known) >= len(third.values | later.values))
