"""Cells that hold lists: typed, as in `a; b`; bracketed, as in `['a', 'b']`; or real ones."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from densest import InputError
from densest.jit import Array, in_parallel
from densest.plugin import Note, counted, suggested
from densest_formats._tables import arrow_columns
from densest_formats._tables.arrow_columns import Column
from densest_formats._tables.frames import plain
from densest_formats._tables.list_spellings import BRACKETED, FROM_R, GAPS, MAIL, QUOTED, listed, parsed
from densest_formats._tables.table import Table, is_gap
from densest_formats._text.column_names import names_authors

_NAMED_SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "newline": "\n"}
_SEPARATORS = {";": ";", "|": r"\|", "\n": r"[^,\r]\r?\n", ",": ","}  # After a comma, a line is only wrapped.
_ABBREVIATED = r"(\b(Inc|Corp|Ltd|Co|Jr|Sr)|\pL\.\pL)\.$"
_WITH_INITIALS = r"[^,]*\p{Ll}[^,]*, ?(\p{Lu}\.?[ -]?){1,2}(\p{Lu}\.)*"


class Items(NamedTuple):
    cells: Any
    """An Arrow column, or a list where the items differ in type."""
    rows: Array
    """The row that each came from, ascending."""
    how: str


def with_row_per_item(table: Table, column: int, separator: str | None) -> tuple[Table, Array]:
    """The new table, and the row of the old that each of its rows repeats."""
    items, warnings = items_of(table, column, separator), []
    if empty := table.height - int(np.count_nonzero(np.diff(items.rows, prepend=-1))):
        warnings.append(Note("empty-lists", f"Left out {counted(empty, 'row')} with no item in {table.title(column)}."))
    if not items.how:
        advice = "If something else separates its items, name that with --list-separator."
        warnings.append(Note("no-lists", f"No cell of {table.title(column)} holds a list. {advice}"))
    split = table.part(items.rows, *warnings).with_cells(column, items.cells)
    step = Note("split", f"{table.called(column)} split {items.how}".strip())
    return split.changed(
        steps=(*table.steps, step), preamble=(), split_columns=(*table.split_columns, column)
    ), items.rows


def items_of(table: Table, column: int, separator: str | None) -> Items:
    cells: Any = table.cells(column)
    if isinstance(cells, list):
        cells = arrow_columns.packed(["" if is_gap(cell) else cell for cell in cells])
    cells = cells if isinstance(cells, list) else arrow_columns.as_arrow(cells)
    item_type = None if isinstance(cells, list) else getattr(cells.type, "value_type", None)
    if item_type is not None and not pa.types.is_nested(item_type):
        return _flattened(cells.chunks, "as lists")
    marks = [_NAMED_SEPARATORS.get(separator, separator)] if separator else separators_of(table, column, cells)
    if isinstance(cells, list) or not pa.types.is_string(cells.type):
        return _one_by_one(table.objects(column), marks)
    items = _of_text(cells, marks)
    if table.from_text or not len(items.rows) or "lists" in items.how:
        return items
    whole = arrow_columns.integers(items.cells, from_text=True)
    return items if whole is None else items._replace(cells=pa.chunked_array([arrow_columns.integer_array(whole)]))


def separators_of(table: Table, column: int, cells: Any) -> list[str]:
    """The main one comes first. What a table settles holds for any part of it."""
    if isinstance(cells, list):
        texts = [cell.encode(errors="replace").decode() for cell in cells if isinstance(cell, str)]
        cells = arrow_columns.packed(texts or [""])
    cells = arrow_columns.as_arrow(cells)
    if not pa.types.is_string(cells.type):
        return []
    return table.parsed(("separators", column), lambda _: _chosen(table, column, cells), lambda found, _: found)


def _chosen(table: Table, column: int, cells: Column) -> list[str]:
    """The separator that most cells have, unless it is the comma within names such as `Lee, A`."""
    from_r = _matching(cells, f"(?s)^(?:{FROM_R})$", "(")
    if from_r.any() and 10 * from_r.sum() >= _matching(cells, "[;|,]", *";|,").sum():
        return []  # R writes a list of one as the bare name.
    if (has_own := _spelled_as_lists(cells)).any():
        cells = arrow_columns.taken(cells, np.flatnonzero(~has_own))
    if _with_quotes(cells).any():
        cells = pc.replace_substring_regex(cells, rf"(^|[;|\n,])\s*(?:{QUOTED})", r"\1x")
    if (present := [mark for mark in _SEPARATORS if _may_hold(cells, mark)]) in ([], [";"], ["|"]):
        return present
    holders = {mark: held for mark in present if (held := _matching(cells, _SEPARATORS[mark], mark)).any()}
    has_comma = holders.pop(",", np.zeros(len(cells), np.bool_))
    other = max(holders, key=lambda mark: holders[mark].sum(), default="")
    has_other = holders[other] if other else np.zeros(len(cells), np.bool_)
    commas, others = int(has_comma.sum()), int(has_other.sum())
    if others >= commas:
        return list(other)
    has_initials = _matching(cells, rf"^{_WITH_INITIALS}(\., {_WITH_INITIALS})*$", ",")
    plain_lists = _matching(cells, r"^[^.]*,[^.]*,[^.]*$", ",") & ~has_other
    if 2 * has_initials.sum() > commas - others and 10 * plain_lists.sum() <= commas:
        return [other or ";", ".,"] if _matching(cells, rf"^{_WITH_INITIALS}\., .*,", ".,").any() else list(other)
    if not other:
        return [","]
    name = rf"[^,{other}]+(,[^,{other}]+(, ?(Jr|Sr|I+)\.?)?)?"
    are_names = has_comma & _matching(cells, rf"^{name}([{other}]{name})*[{other}]?$", ",")
    if 10 * are_names.sum() >= 9 * commas and 2 * (are_names & has_other).sum() >= others:
        return [other]
    # A team's name after its authors has no comma. With commas on both sides, the cell may well list addresses.
    is_appended = has_comma & has_other & ~_matching(cells, rf"(?s),.*[{other}].*,", ",")
    are_people = names_authors(table.key(column)) or 2 * is_appended.sum() >= others
    if are_people and 4 * others <= commas and (has_comma & ~are_names).sum() > others:
        return [",", other]
    words = {mark: word for word, mark in _NAMED_SEPARATORS.items()}
    commands = "".join(f"\n  {suggested(('list_separator', words[mark]))}" for mark in (other, ","))
    sentence = (
        f"{table.origin}: it is not clear what separates the items in {table.title(column)}, as {commas:,} of its "
        f"cells hold ',' and {others:,} hold {other!r}. Choose one with --list-separator:{commands}"
    )
    raise InputError(Note("separator-unclear", sentence))


def _spelled_as_lists(cells: Column) -> Array:
    return np.asarray(_matching(cells, BRACKETED, "[", "(", "{") | _matching(cells, MAIL, "<", ":;"))


def _with_quotes(cells: Column) -> Array:
    return np.asarray(_matching(cells, '"', '"') | _matching(cells, r"'\s*([;|,\n]|$)", "'"))


def _may_hold(cells: Column, *signs: str) -> bool:
    """A search of the raw bytes is many times faster than one of the cells, and settles most columns."""
    for chunk in filter(len, cells.chunks):
        offsets = np.frombuffer(chunk.buffers()[1], np.int32, chunk.offset + len(chunk) + 1)
        content = bytes(memoryview(chunk.buffers()[2] or b"")[offsets[chunk.offset] : offsets[-1]])
        if any(sign.encode() in content for sign in signs):
            return True
    return False


def _matching(cells: Column, expression: str, *signs: str) -> Array:
    """A mask of the cells that match, which none does without one of some signs."""
    if not _may_hold(cells, *signs):
        return np.zeros(len(cells), np.bool_)
    return _mask(pa.chunked_array(in_parallel(lambda each: pc.match_substring_regex(each, expression), cells.chunks)))


def _mask(truths: Column) -> Array:
    is_true = pc.and_kleene(truths, pc.is_valid(truths))
    return arrow_columns.to_numpy(is_true.cast(pa.int8()).chunks, np.int8).view(np.bool_)


def _of_text(cells: Column, marks: list[str]) -> Items:
    """Arrow splits the plain cells. Only those with brackets, quotes or addresses are read one by one."""
    if not marks and _matching(cells, r"^c\([0-9]", "(").any():  # R writes consecutive integers as 3:5.
        cells = pc.replace_substring_regex(cells, r"^([0-9]+:[0-9]+)$", r"c(\1)")
    is_listed = _spelled_as_lists(cells)
    is_odd = is_listed | _with_quotes(cells)
    plain_rows, odd_rows = np.flatnonzero(~is_odd), np.flatnonzero(is_odd)
    typed = arrow_columns.taken(cells, plain_rows) if len(odd_rows) else cells
    for mark in marks[1:]:
        typed = pc.replace_substring(typed, mark, mark[:-1] + marks[0])  # Of `.,` the stop stays with its initial.
    chunks = in_parallel(lambda chunk: pc.split_pattern(chunk, marks[0] if marks else "\0"), typed.chunks)
    ways = [*(["as lists"] if is_listed.any() else []), *(f"at {mark!r}" for mark in marks)]
    items = _flattened(chunks, " and ".join(ways), GAPS if _may_hold(typed, *GAPS) else ())
    if len(odd_rows):
        odd = _one_by_one(arrow_columns.taken(cells, odd_rows).to_pylist(), marks)
        rows = np.append(plain_rows[items.rows], odd_rows[odd.rows])
        order = np.argsort(rows, kind="stable")
        chunks = [chunk for part in (items, odd) if len(part.rows) for chunk in part.cells.chunks]
        items = Items(arrow_columns.taken(pa.chunked_array(chunks, pa.string()), order), rows[order], items.how)
    return _without_stops(items, ~is_listed) if marks and _may_hold(cells, ".") else items


def _without_stops(items: Items, is_typed: Array) -> Items:
    """A full stop closes a list if nearly all cells have one, or if the name stands elsewhere without it."""
    names, is_last = items.cells, np.diff(items.rows, append=-1) != 0
    if is_last.all():
        return items
    has_stop = _mask(pc.ends_with(names, "."))
    is_inner, is_closing = has_stop & ~is_last, has_stop & is_last & is_typed[items.rows]
    if 2 * is_inner.sum() >= (~is_last).sum():  # Names end in initials, so only a second stop closes.
        is_closing &= _mask(pc.ends_with(names, ".."))
    if not len(places := np.flatnonzero(is_closing)):
        return items
    last, inner = arrow_columns.taken(names, places), arrow_columns.taken(names, np.flatnonzero(is_inner))
    is_closing[places] = ~_mask(pc.is_in(last, value_set=pc.unique(inner)))
    bare = pc.utf8_slice_codeunits(last, 0, -1)
    known = names.filter(pc.is_in(names, value_set=pc.unique(bare)))
    is_custom = (10 * len(places) >= 9 * is_last.sum()) & ~_matching(last, _ABBREVIATED, ".")
    is_closing[places] &= is_custom | _mask(pc.is_in(bare, value_set=pc.unique(known)))
    if not is_closing.any():
        return items
    closes = arrow_columns.integer_array(is_closing).cast(pa.bool_())
    names = pc.if_else(closes, pc.ascii_rtrim_whitespace(pc.utf8_slice_codeunits(names, 0, -1)), names)
    rows = np.flatnonzero(arrow_columns.lengths(names))
    return Items(arrow_columns.taken(names, rows), items.rows[rows], f"{items.how}, without the closing full stop")


def _flattened(chunks: list[Any], how: str, gaps: tuple[str, ...] = ()) -> Items:
    starts = np.cumsum([0, *map(len, chunks)])

    def flatten(place: int) -> tuple[Any, Array]:
        lists = chunks[place]
        sizes = pc.fill_null(pc.list_value_length(lists).cast(pa.int64()), arrow_columns.integer_array(np.zeros(1))[0])
        rows = np.repeat(np.arange(starts[place], starts[place + 1]), arrow_columns.to_numpy([sizes], np.int64))
        items = plain(pa.chunked_array([pc.list_flatten(lists)])).combine_chunks()
        is_filled = pc.is_valid(items)
        if pa.types.is_string(items.type):
            items = pc.ascii_trim_whitespace(items)
            is_filled = pc.and_kleene(is_filled, pc.binary_length(items).cast(pa.bool_()))
        if gaps:
            is_filled = pc.and_not(is_filled, pc.is_in(items, value_set=arrow_columns.text_array(gaps)))
        if pc.all(is_filled).as_py():
            return items, rows
        return items.filter(is_filled), rows[_mask(pa.chunked_array([is_filled]))]

    if not (parts := in_parallel(flatten, list(range(len(chunks))))):
        return Items([], np.arange(0), how)
    return Items(pa.chunked_array([items for items, _ in parts]), np.concatenate([rows for _, rows in parts]), how)


def _one_by_one(cells: list[Any], marks: list[str]) -> Items:
    known = {cell: parsed(cell, marks) for cell in {cell for cell in cells if isinstance(cell, str)}}
    lists = [known[cell] if isinstance(cell, str) else listed(cell) for cell in cells]
    rows = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    return Items(arrow_columns.packed([item for items in lists for item in items]), rows, "as lists")
