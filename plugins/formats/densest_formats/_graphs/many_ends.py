"""Rows that give several edges: a team whose members are all joined, or a source with several targets."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from densest import InputError, TooLargeError
from densest.jit import Array
from densest.plugin import InputOptions, Note, counted, size_text
from densest_formats._graphs.edge_ends import Ends, ends_of
from densest_formats._tables import arrow_columns
from densest_formats._tables.lists import with_row_per_item
from densest_formats._tables.roles import Roles, are_two_kinds, weights_of
from densest_formats._tables.table import Table, is_gap
from densest_formats._text.column_names import noun

_NO_SHUFFLE = (
    "teams are cliques, which moving single edges would break up. To shuffle who is in which team, give the list as "
    "--source and --split, the team's id as --target, and --project"
)
_BYTES_A_PAIR = 100
_MOST_PAIRS = 2**30 - 1


class Listed(NamedTuple):
    table: Table
    """With a row for each edge."""
    roles: Roles
    ends: Ends
    called: str


def teams(table: Table, options: InputOptions) -> Listed:
    for name in ("source", "target", "two_sided", "sides"):
        if name in options:
            flag = options.flag(name)
            raise InputError(f"--members takes both ends from one column, and does not go with {flag}. Leave one out.")
    column, warnings = table.choose(options.take("members"), "--members"), list[str]()
    weights = weights_of(table, options, (column,), warnings)
    members, rows = with_row_per_item(table, column, options.take("list_separator"))
    found = ends_of(members, (column, column))
    vertices, labels = (found.tails, found.labels) if found.labels is not None else _numbered(found.tails)
    team, vertex = np.divmod(np.unique(rows * len(labels) + vertices), max(len(labels), 1))
    sizes = np.bincount(team, minlength=table.height)
    if large := int(np.count_nonzero(is_large := sizes > options.take("max_members", len(labels)))):
        warnings.append(Note("large-groups", f"--max-members left out {counted(large, 'team')}."))
        team, vertex, sizes = team[~is_large[team]], vertex[~is_large[team]], np.where(is_large, 0, sizes)
    _require_room(table, sizes, options.memory_limit)
    later = np.cumsum(sizes)[team] - np.arange(len(team)) - 1
    first = np.repeat(np.arange(len(team)), later)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(later) - later, later)
    pairs = table.part(team[first]).changed(
        warnings=members.warnings, steps=(*table.steps, Note("teams", members.steps[-1], no_shuffle=_NO_SHUFFLE))
    )
    ends = Ends(vertex[first], vertex[second], labels, found.warnings, two_way=True)
    return Listed(pairs, Roles((column, column), weights, None, warnings), ends, f"every two in {table.called(column)}")


def _numbered(integers: Array) -> tuple[Array, list[Any]]:
    labels, numbers = np.unique(integers, return_inverse=True)
    return numbers, labels.tolist()


def _require_room(table: Table, sizes: Array, memory_limit: float) -> None:
    pairs = sizes * (sizes - 1) // 2
    room = min(memory_limit // _BYTES_A_PAIR, _MOST_PAIRS)
    if (total := int(pairs.sum())) <= room:
        return
    largest = np.argsort(-sizes, kind="stable")[:3].tolist()
    named = ", ".join(f"{table.locate(row)} ({sizes[row]:,} members)" for row in largest)
    ascending = np.sort(sizes)
    fitting = ascending[np.searchsorted(np.cumsum(np.sort(pairs)), room, "right")] - 1
    sentence = (
        f"--members would list {total:,} pairs, which need about {size_text(total * _BYTES_A_PAIR)}, and the limit is "
        f"{size_text(memory_limit)}. The largest teams are at {named}. Leave out the large ones with "
        f"--max-members {max(fitting, 2)} or less, or raise --memory-limit."
    )
    raise TooLargeError(Note("too-large", sentence, pairs=total))


def several_targets(table: Table, options: InputOptions) -> Listed:
    if "source" not in options:
        raise InputError("--source and --target go together (source= and target= in Python). Give both or neither.")
    source = table.choose(options.take("source"), "--source")
    targets = list(dict.fromkeys(table.choose(key, "--target") for key in options.take_all("target")))
    if source in targets:
        raise InputError(f"--source and --target both name {table.title(source)}. Give different columns.")
    warnings: list[str] = []
    weights = weights_of(table, options, (source, *targets), warnings)
    is_two_sided = options.take("two_sided")
    is_two_sided = are_two_kinds(table, source, targets) if is_two_sided is None else is_two_sided
    filled = [_filled_rows(table, column) for column in targets]
    if unused := table.height - len(np.unique(np.concatenate(filled))):
        warnings.append(Note("empty-targets", f"Left out {counted(unused, 'row')} in which every target is empty."))
    stacked = table.part(np.concatenate(filled))
    parts = [table.part(rows) for rows in filled]
    called = f"{table.called(source)}, to {table.called(*targets)}"
    if not is_two_sided:
        cells = [cell for part, column in zip(parts, targets, strict=True) for cell in part.objects(column)]
        ends = ends_of(stacked.with_cells(targets[0], arrow_columns.packed(cells)), (source, targets[0]))
        return Listed(stacked, Roles((source, targets[0]), weights, None, warnings), ends, called)
    first, *others = _nouns(table, [source, *targets])
    ends = _with_own_ids([(stacked, source, first), *zip(parts, targets, others, strict=True)])
    roles = Roles((source, targets[0]), weights, (first, " or ".join(others)), warnings)
    return Listed(stacked, roles, ends, called)


def _filled_rows(table: Table, column: int) -> Array:
    if not table.has_gap(column):
        return np.arange(table.height)
    places, cells = table.distinct(column)
    return np.flatnonzero(~np.array(list(map(is_gap, cells)), np.bool_)[places])


def _nouns(table: Table, columns: list[int]) -> list[str]:
    nouns = [noun(table.names[column]) if table.names else "" for column in columns]
    return nouns if all(nouns) and len(set(nouns)) == len(nouns) else [table.called(column) for column in columns]


def _with_own_ids(columns: list[tuple[Table, int, str]]) -> Ends:
    """Device 1 is not card 1, so each label starts with its column's name."""
    labels: list[Hashable] = []
    numbers, warnings = [], list[str]()
    for table, column, name in columns:
        found = ends_of(table, (column, column)) if table.height else Ends(np.arange(0), np.arange(0), [])
        own, ids = (found.tails, found.labels) if found.labels is not None else _numbered(found.tails)
        numbers.append(own + len(labels))
        labels += [f"{name}:{int(each) if isinstance(each, float) and each.is_integer() else each}" for each in ids]
        warnings += found.warnings
    sentence = (
        "Each column has its own ids, so labels start with its name. If they are all one kind, pass --two-sided no."
    )
    return Ends(numbers[0], np.concatenate(numbers[1:]), labels, (*warnings, Note("labels-prefixed", sentence)))
