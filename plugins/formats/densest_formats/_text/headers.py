"""Which of a text table's first lines are titles, and which one names the columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence

from densest.plugin import Table
from densest_formats._patterns import pattern
from densest_formats._text.cells import COUNTS, NUMBER, SPACES, Line, split
from densest_formats._text.column_names import is_telling

_MOST_TITLES = 5
_WIDE = 8
_FIELDS = pattern(r"#\s*[Ff]ields:?[ \t,]+")
_NUMBER_OR_DATE = pattern(rf"{NUMBER.pattern}|[0-9]+[-/.][0-9]+[-/.][0-9].*")


def count_titles(lines: Sequence[Line], rows: Sequence[list[str]], known_names: Collection[str]) -> int:
    """How many of the first lines stand above the table."""
    if COUNTS.fullmatch(lines[0].text) and len(rows) > 3 and all(len(row) > len(rows[0]) for row in rows[1:]):
        return 1
    for count in range(1, min(_MOST_TITLES, len(rows) - 1) + 1):
        if sum(map(bool, rows[count - 1])) > 1:
            break
        if sum(map(bool, rows[count])) > 1 and is_header(rows[count:], known_names):
            return count
    # Export details and the names of groups of columns fill fewer cells than the header does.
    for count, row in enumerate(rows[: min(_MOST_TITLES + 1, len(rows) - 1)]):
        if _is_named(row, known_names) or _is_telling(rows[count:]):
            is_fullest = all(sum(map(bool, above)) < sum(map(bool, row)) for above in rows[:count])
            is_words = not any(map(_NUMBER_OR_DATE.fullmatch, row))
            return count if is_fullest and is_words and not _recurs(rows[count:]) else 0
    return 0


def is_header(rows: Sequence[list[str]], known_names: Collection[str]) -> bool:
    first, rest = rows[0], rows[1:]
    if len(first) > 2 and not first[0] and all(row[0] == str(place) for place, row in enumerate(rest)):
        return True
    if _names_the_rows(first, rest):
        return True
    if _is_named(first, known_names):
        return not _recurs(rows) or sum(len(cell) > 1 for cell in first) >= 2
    if _is_telling(rows) or _heads_a_wide_table(first, rest):
        return True
    if not rest or any(map(_NUMBER_OR_DATE.fullmatch, first)) or _recurs(rows):
        return False
    return any(
        name and all(_NUMBER_OR_DATE.fullmatch(row[place]) for row in rest if len(row) > place)
        for place, name in enumerate(first[: len(rest[0])])
    )


def doubt_about(rows: Sequence[list[str]], header: bool, known_names: Collection[str]) -> str | None:
    if header:
        is_sure = _is_named(rows[0], known_names) or _is_telling(rows)
        return None if is_sure else "a header. If it is data, pass --header no"
    if len(rows) > 1 and not _recurs(rows) and not any(map(_NUMBER_OR_DATE.fullmatch, rows[0])):
        return "data. If it is a header, pass --header yes"
    return None


def marked_header(lines: Sequence[Line], delimiter: str, width: int) -> Line | None:
    """A header behind # that stands below titles, which fill fewer cells."""
    has_title = False
    for line in lines[: _MOST_TITLES + 1]:
        row = split(line.text, delimiter)
        if line.text.startswith("#") and has_title and len(row) == width and is_telling(row):
            return line
        if sum(map(bool, row)) >= width:
            break
        has_title |= not line.text.startswith(("#", "%"))
    return None


def log_fields(preamble: Sequence[tuple[int, str]], delimiter: str, width: int) -> list[str] | None:
    """The header of a log, as Zeek and web servers write it."""
    for _, line in preamble:
        if (mark := _FIELDS.match(line)) and len(names := split(line[mark.end() :], delimiter)) == width:
            return names
    return None


def remark_above(preamble: Sequence[tuple[int, str]], delimiter: str, width: int) -> list[str] | None:
    last = next((line for _, line in reversed(preamble) if line.strip("#%-= \t\r\n")), "").lstrip()
    if not last.startswith(("#", "%")):
        return None
    forms = (split(last.lstrip("#% \t"), each) for each in (delimiter, "\t", ",", SPACES))
    return next((cells for cells in forms if len(cells) == width and not any(map(NUMBER.fullmatch, cells))), None)


def _is_named(row: list[str], known_names: Collection[str]) -> bool:
    known = Counter(known_names)
    return sum(known[Table.folded(cell.removeprefix("#"))] for cell in row) >= 2


def _is_telling(rows: Sequence[list[str]]) -> bool:
    return not any(map(_NUMBER_OR_DATE.fullmatch, rows[0])) and is_telling(rows[0]) and not _recurs(rows)


def _recurs(rows: Sequence[list[str]]) -> bool:
    return not set(filter(None, rows[0])).isdisjoint(cell for row in rows[1:] for cell in row)


def _heads_a_wide_table(first: list[str], rest: Sequence[list[str]]) -> bool:
    """Many different words, above columns of numbers that have gaps. Among so many, a few words may come again."""
    if len(first) < _WIDE or len(set(first)) < len(first) or any(map(_NUMBER_OR_DATE.fullmatch, first)):
        return False
    columns = ([row[place] for row in rest if row[place : place + 1] not in ([], [""])] for place in range(len(first)))
    return sum(bool(cells) and all(map(_NUMBER_OR_DATE.fullmatch, cells)) for cells in columns) >= 2


def _names_the_rows(first: list[str], rest: Sequence[list[str]]) -> bool:
    """The top of an adjacency matrix: its names come again down the first column, beside numbers."""
    if len(first) < 3 or not 2 <= len(rest) <= len(first) or NUMBER.fullmatch(first[0]):
        return False
    names = first if len(rest[0]) > len(first) else first[1:]
    if first[0] and len(names) < 3 and any(map(NUMBER.fullmatch, names)):
        return False
    side = {row[0] for row in rest}
    is_named = len(side) == len(rest) and side <= set(names)
    return is_named and (not first[0] or all(not cell or NUMBER.fullmatch(cell) for cell in rest[0][1:]))
