"""The likely readings of a table whose ends are in doubt, ranked by the columns' values, each as a command to paste."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from densest import InputError
from densest.plugin import InputOptions, Note, suggested
from densest_formats._tables.centres import likely_centres
from densest_formats._tables.evidence import Sample
from densest_formats._tables.table import FIRST_ROWS, Table
from densest_formats._text import column_names
from densest_formats._text.column_names import Pair

_MOST_COLUMNS = 80
_MOST_RANKED = 20
_SHOWN = 4
_FEWEST_ROWS = 6  # Fewer show nothing by being all different.
_PROSE_WORDS = 6
_EVIDENT_SHARE = 0.25


class Reading(NamedTuple):
    """Two columns as ends, or one whose cells list teams."""

    score: float
    columns: tuple[int, ...]


class Column(Sample):
    def __init__(self, table: Table, column: int) -> None:
        super().__init__(table, column)
        self._table, self._column = table, column
        self.filled = sum(map(bool, self.cells))

    @cached_property
    def is_unique(self) -> bool:
        """In the whole table: a sample of a large sparse graph has no repeats either."""
        if len(self.values) < len(self.cells) or self._table.height < _FEWEST_ROWS or self.items:
            return False
        parts = (self._table.part(slice(1 << 16)), self._table)
        return all(len(part.distinct(self._column)[1]) == part.height for part in parts)

    def is_constant(self) -> bool:
        """The first cell may be a header that was not recognised."""
        return len({*self.cells[1 if len(self.cells) > 3 else 0 :]} - {""}) < 2 and not self.items

    def counts_rows(self) -> bool:
        whole = self._table.part(slice(64)).integers(self._column)
        return whole is not None and bool((np.diff(whole) == 1).all())

    @cached_property
    def fitness(self) -> float:
        """From 0 to about 1: how much it looks like ids that recur."""
        count = max(1, len(self.items or self.values))
        if self.is_constant() or (not self.items and (self.is_measure() or self.is_epoch() or self.is_time())):
            return 0
        fitness = math.sqrt(self.filled / len(self.cells)) * min(1, math.log(count) / math.log(max(4, self.filled / 3)))
        if not self.items and sum(cell.count(" ") for cell in self.values) > _PROSE_WORDS * len(self.values):
            fitness /= 10
        if self.lists:  # More names say more, up to a point, so a cast comes before its countries.
            fitness *= min(2, math.log(1 + count) / math.log(2 + self.filled))
        if self.is_unique or (self.lists and sum(map(len, self.lists)) == count):  # Nothing recurs.
            fitness /= 10
        elif self.is_numeric and not self.is_named_as_id():
            fitness /= 3 if self._table.names else 1.5
        return fitness * (1.25 if self.is_named_as_id() else 1)

    def is_named_as_id(self) -> bool:
        return column_names.names_ids(self._name)

    def lists_authors(self) -> bool:
        return column_names.names_authors(self._name) and bool(self.lists)


class Candidates:
    """Columns that may hold the ends."""

    def __init__(self, table: Table, columns: list[int]) -> None:
        self._table, self._listed, self._columns = table, columns[:_MOST_COLUMNS], dict[int, Column]()

    def __getitem__(self, column: int) -> Column:
        if column not in self._columns:
            self._columns[column] = Column(self._table, column)
        return self._columns[column]

    def share(self, pair: Pair) -> float:
        """Of their values, where they seldom agree within a row. Small numbers meet by chance, so they count less."""
        one, other = self[pair[0]], self[pair[1]]
        if 2 * sum(a == b != "" for a, b in zip(one.cells, other.cells, strict=True)) > one.filled:
            return 0
        first, second = one.items or one.values, other.items or other.values
        share = len(first & second) / max(1, len(first | second))
        return share if one.is_numeric else math.sqrt(share)

    def name_one_thing(self, pair: Pair) -> bool:
        """As a code and its number do: each value of one goes with one value of the other, and they share none."""
        one, other = self[pair[0]], self[pair[1]]
        pairs = len({pair for pair in zip(one.cells, other.cells, strict=True) if all(pair)})
        is_paired = 0 < pairs <= 1.05 * min(len(one.values), len(other.values)) and not self.share(pair)
        return is_paired and (pairs < 0.9 * one.filled or len(one.cells) == self._table.height >= _FEWEST_ROWS)

    def score(self, pair: Pair) -> float:
        one, other = self[pair[0]], self[pair[1]]
        if self.name_one_thing(pair):
            return 0
        if one.lists and other.lists:
            return one.fitness * other.fitness / 4
        share, pairs = self.share(pair), len(set(zip(one.cells, other.cells, strict=True)))
        # Where one column all but settles the other, as a product does its price, the graph is only stars.
        is_stars = not (share or one.lists or other.lists) and pairs < 1.1 * max(len(one.values), len(other.values))
        return one.fitness * other.fitness * (1 + 6 * share) / (3 if is_stars and pairs < 0.9 * len(one.cells) else 1)

    def ranked(self) -> list[Reading]:
        fit = sorted(sorted(self._listed, key=lambda column: -self[column].fitness)[:_MOST_RANKED])
        readings = [Reading(self.score(pair), pair) for pair in combinations(fit, 2)]
        for column in fit:
            if several := sum(len(items) > 1 for items in self[column].lists):
                readings.append(
                    Reading(3 * self[column].fitness * math.sqrt(several / len(self[column].lists)), (column,))
                )
        return sorted(
            (each for each in readings if each.score), key=lambda each: -round(each.score, 1 if each.score > 1 else 3)
        )

    def named(self) -> list[tuple[int, ...]]:
        """What an export is about, by its header: a paper's authors, or two countries, by name before code."""
        pairs = [pair for pair in column_names.traders(self._table.names or ()) if self[pair[1]].values]
        pairs.sort(key=lambda pair: (self[pair[1]].is_numeric, -self[pair[1]].filled))
        return [*pairs[:1], *((column,) for column in self._listed if self[column].lists_authors())][:2]

    def varied(self) -> list[tuple[int, ...]]:
        """The best few, with no column in more than two."""
        chosen = self.named()
        for _, columns in self.ranked():
            is_new = set(columns) not in map(set, chosen)
            if is_new and all(sum(column in each for each in chosen) < 2 for column in columns):
                chosen.append(columns)
        return chosen[:_SHOWN]

    def doubt(self, ends: Pair, are_named: bool) -> str | None:
        """Why some ends that would be taken for want of better are likely to be wrong."""
        title, share = self._table.title, self.share(ends)
        for end in ends:
            is_row_id = self[end].is_unique and (not share or self[end].counts_rows()) and not self._is_chain(ends)
            if is_row_id and not (are_named and self._is_log_of_people(ends, end)):
                return f"{title(end)} is different in every row, as an id of the rows is"
        if self._table.height < _FEWEST_ROWS or len(self._listed) < 4:
            return None
        if teams := [end for end in ends if self[end].lists_authors()]:
            return f"{title(teams[0])} holds lists"
        count = len(self[ends[0]].values | self[ends[1]].values)
        if share >= _EVIDENT_SHARE and not are_named and count > 3:
            return None
        if self.name_one_thing(ends) and len(self._listed) > 4:
            return f"{title(ends[0])} and {title(ends[1])} seem to name the same thing"
        best = next((columns for _, columns in self.ranked()), ends)
        if set(best) != set(ends) and (
            gapped := [end for end in ends if 1.1 * self[end].filled < len(self[end].cells)]
        ):
            return f"{title(gapped[0])} is often empty"
        if len(best) == 1 and not are_named:
            return f"{title(best[0])} holds lists"
        is_rival = len(best) == 2 and set(best) != set(ends) and self.share((best[0], best[1])) >= _EVIDENT_SHARE
        if is_rival and len(self[best[0]].values | self[best[1]].values) >= (2 * count if are_named else count / 2):
            return f"{title(best[0])} and {title(best[1])} share more values"
        if not are_named and (constant := [end for end in ends if self[end].is_constant()]):
            return f"{title(constant[0])} is the same in every row"
        return None

    def has_better(self, ends: Pair) -> bool:
        """Whether another reading has evident ids, which a column of plain numbers is not."""
        better = (columns for score, columns in self.ranked() if score > self.score(ends))
        return any(all(not self[each].is_numeric or self[each].is_named_as_id() for each in one) for one in better)

    def _is_log_of_people(self, ends: Pair, unique: int) -> bool:
        """Each user may well have written one review, or each item have got one."""
        people = [end for end in ends if column_names.is_person(self._table.key(end))]
        return unique in people or (ends[0] in people and not self.has_better(ends))

    def _is_chain(self, ends: Pair) -> bool:
        """Each row goes on from the one before, as in a path."""
        tails, heads = (self._table.sample(end) for end in ends)
        return tails[1:] == heads[:-1] or heads[1:] == tails[:-1]


def unclear_ends(
    table: Table, options: InputOptions, candidates: Candidates, cause: str, default: Pair | None
) -> InputError:
    """`default` is offered last, for a user who knows better."""
    has_two_ends = "two_sided" in options or "sides" in options
    readings = [columns for columns in candidates.varied() if len(columns) == 2 or not has_two_ends]
    offers = {columns: _settings(table, candidates, columns) for columns in readings}
    if places := likely_centres(table, options):
        # Where no two columns share ids and none holds lists, the rows are more likely places than edges.
        is_graph = any(len(each) == 1 or candidates.share((each[0], each[1])) >= _EVIDENT_SHARE for each in readings)
        offers = {columns: settings for columns, settings in offers.items() if columns not in places}
        offers = offers | places if is_graph else places | offers
    if default and set(default) not in map(set, offers):
        offers[default] = _settings(table, candidates, default)
    lines = [f"{table.origin}: it is not clear which columns hold the edges' ends{cause} {table.listing()}"]
    lines.append("Name two with --source and --target (source= and target= in Python).")
    lines[-1] += " Likely readings:" if offers else f" {table.beginning()}"
    for columns, settings in offers.items():
        rows = zip(*(table.sample(column, slice(FIRST_ROWS)) for column in columns), strict=True)
        form = "at {!s:.40}, {!s:.40}" if columns in places else " -- ".join(["{!s:.40}"] * len(columns))
        shown = "  |  ".join(form.format(*row) for row in rows)
        lines += [f"  {_command(options, settings)}", f"      {' '.join(shown.splitlines())}"]
    return InputError(Note("ends-unclear", "\n".join(lines), readings=list(offers.values())))


def _settings(table: Table, candidates: Candidates, columns: tuple[int, ...]) -> list[tuple[str, str]]:
    if len(columns) == 1:
        return [("members", table.key(columns[0]))]
    if table.names and column_names.runs_backwards(*(table.names[column] for column in columns)):
        columns = columns[::-1]
    settings = [("source", table.key(columns[0])), ("target", table.key(columns[1]))]
    are_traders = columns in column_names.traders(table.names or ())
    for column in columns:
        if candidates[column].items and not are_traders:
            settings.append(("split", table.key(column)))
        elif table.has_gap(column):
            settings.append(("where", f"{table.key(column)}!="))
    if are_traders and "World" in candidates[columns[1]].values:
        settings.append(("where", f"{table.key(columns[1])}!=World"))  # It is the sum of the other partners.
    return settings


def _command(options: InputOptions, settings: list[tuple[str, str]]) -> str:
    """With the sides that a step needs. In Python a keyword is given once, so it takes in the user's own values."""
    if "sides" in options and "two_sided" not in options:
        settings = [*settings, ("two_sided", "yes")]
    return suggested(*settings, given={name: options.take_all(name) for name, _ in settings})
