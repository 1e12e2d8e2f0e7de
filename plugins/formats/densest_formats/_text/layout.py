"""How a text table is laid out, judged from its first lines: delimiter, comments, titles and header."""

from __future__ import annotations

import csv
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from densest.plugin import Note, Table
from densest_formats._patterns import pattern
from densest_formats._text.column_names import is_telling
from densest_formats._text.decoding import Text

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""
COUNTS = pattern(r"\s*([0-9]{1,18})[ \t]+([0-9]{1,18})\s*")
NUMBER = pattern(r"[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")

_SAMPLE_LINES = 200
_MOST_TITLES = 5
_WIDE = 8
_COMMENT = pattern(r"\s*([#%]([\s#%]|$)|$)")
_FIELDS = pattern(r"#\s*[Ff]ields:?[ \t,]+")
_QUOTED = pattern(r'(?<![^,;|\t ])"(?:[^"]|"")*+"')
_OPEN_QUOTE = pattern(r'(^|[,;|\t])"')
_WORD = pattern(r'"([^"]*)"(?=\s|$)|(#\s.*)|(\{.*\}(?=\s*$)|[^ \t\r\n]+)')
_NUMBER_OR_DATE = pattern(rf"{NUMBER.pattern}|[0-9]+[-/.][0-9]+[-/.][0-9].*")
_COLON_ROW = pattern(r"[^\s,;|:]+(::[^\s,;|:]+)+|[0-9]+::[0-9]+::[^\t]*")
_SPACED_ROW = pattern(r"\s*[0-9]+ +[0-9]+( +[-0-9.]+)*|\S+ \S+ \{.*")


class _Line(NamedTuple):
    number: int
    start: int
    end: int
    text: str


class Layout(NamedTuple):
    delimiter: str
    width: int
    names: list[str] | None
    offset: int
    """The byte at which the rows begin."""
    first_line: int
    hashtags: bool
    """A full row that begins with # and a letter is data. Below the first row, so is one that begins with %."""
    preamble: list[tuple[int, str]]
    warnings: list[str]
    remark: list[str] | None = None
    """The cells of the comment just above rows that have no header, if it has as many as they do."""
    has_comments: bool = True
    """False where the user says that every full row is data."""

    def is_comment(self, line: str) -> bool:
        """For a line below the first row."""
        mark = line.lstrip()[:1]
        if mark in ("#", "%") and (not self.has_comments or (mark == "%" and self.hashtags)):
            return len(split(line, self.delimiter)) != self.width
        return is_comment(line, self.delimiter, self.width, self.hashtags)


folded = Table.folded


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if delimiter == SPACES:
        return [quoted or bare for quoted, comment, bare in _WORD.findall(line) if not comment]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # Reading the rows reports it, with the line.
        cells = line.rstrip("\r\n").split(delimiter)
    return [cell.strip(" \t") for cell in cells]


def is_comment(line: str, delimiter: str, width: int, hashtags: bool) -> bool:
    if line.lstrip()[:1] not in ("#", "%"):
        return False
    return not (hashtags and line[1:2].isalpha() and len(split(line, delimiter)) == width)


def detect(
    text: Text, delimiter: str | None, header: bool | None, known_names: Collection[str], has_comments: bool = True
) -> Layout:
    """`known_names` are folded column names, two of which betray a header. One that is listed twice does so alone."""
    top = _top(text)
    candidates = [line for line in top if not _COMMENT.match(line.text)]
    unmarked = [line for line in candidates if line.text.lstrip()[0] not in "#%"] or candidates
    delimiter = delimiter or _delimiter([line.text for line in unmarked])
    usual_rows = [split(line.text, delimiter) for line in unmarked]
    usual_width = Counter(map(len, reversed(usual_rows))).most_common(1)[0][0] if unmarked else 0
    numeric = len(usual_rows) > 1 and all(NUMBER.fullmatch(row[0]) for row in usual_rows[1:])
    hashtags = (delimiter != SPACES and not numeric) or not has_comments
    header_line = _marked_header(candidates, delimiter, usual_width)
    kept = (
        line
        for line in candidates
        if line == header_line or not is_comment(line.text, delimiter, usual_width, hashtags)
    )
    known = dict(zip(unmarked, usual_rows, strict=True))
    filled = {line: row for line in kept if any(row := known.get(line) or split(line.text, delimiter))}
    lines, rows = list(filled), list(filled.values())
    if not lines:
        return Layout(delimiter, 0, None, len(text.content), 1, False, [(each.number, each.text) for each in top], [])

    titles = 0 if header is False else _titles(lines, rows, known_names)
    warnings: list[str] = [
        Note("skipped-title", f"Skipped line {line.number}, which is not a row: {line.text.strip()!r:.60}.")
        for line in lines[:titles]
    ]
    first, rows = lines[titles], rows[titles:]
    preamble = [(line.number, line.text) for line in top if line.number < first.number]
    if header is None and (fields := _fields(preamble, delimiter, len(rows[0]))):
        comments = [each for each in preamble if not each[1].startswith("#")]
        return Layout(delimiter, len(fields), fields, first.start, first.number, False, comments, warnings)
    if header is None:
        header = _is_header(rows, known_names)
        if doubt := _doubt(rows, header, known_names):
            sentence = f"Read line {first.number}, {first.text.strip()!r:.60}, as {doubt}."
            warnings.append(Note("header-in-doubt", sentence, header=header))
    names = [rows[0][0].removeprefix("#"), *rows[0][1:]] if header else None
    if names and len(rows) > 1 and all(len(row) == len(names) + 1 and row[-1] for row in rows[1:]):
        names.insert(0, "")  # R leaves the column of row names out of the header.
        warnings.append(Note("row-names", "The header is one name short, so the first column was read as row names."))
    return Layout(
        delimiter,
        len(names or rows[0]),
        names,
        first.end if header else first.start,
        first.number + (len(first.text.encode().splitlines()) if header else 0),
        hashtags,
        preamble,
        warnings,
        None if names else _remark(preamble, delimiter, len(rows[0])),
        has_comments,
    )


def _marked_header(lines: Sequence[_Line], delimiter: str, width: int) -> _Line | None:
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


def _fields(preamble: Sequence[tuple[int, str]], delimiter: str, width: int) -> list[str] | None:
    """The header of a log, as Zeek and web servers write it."""
    for _, line in preamble:
        if (mark := _FIELDS.match(line)) and len(names := split(line[mark.end() :], delimiter)) == width:
            return names
    return None


def _remark(preamble: Sequence[tuple[int, str]], delimiter: str, width: int) -> list[str] | None:
    last = next((line for _, line in reversed(preamble) if line.strip("#%-= \t\r\n")), "").lstrip()
    if not last.startswith(("#", "%")):
        return None
    forms = (split(last.lstrip("#% \t"), each) for each in (delimiter, "\t", ",", SPACES))
    return next((cells for cells in forms if len(cells) == width and not any(map(NUMBER.fullmatch, cells))), None)


def has_double_colons(text: Text) -> bool:
    """Whether :: separates the cells. In `std::map std::set` or `fe80::1,fe80::2` it is part of the labels."""
    if b"::" not in text.content[:4096]:
        return False
    lines = [line.text.strip() for line in _top(text) if not _COMMENT.match(line.text)]
    return sum(not _COLON_ROW.fullmatch(line) for line in lines) <= (len(lines) - 1) // 4 and bool(lines)


def _top(text: Text) -> list[_Line]:
    """The first lines, joined where a quoted cell spans several."""
    lines: list[_Line] = []
    end = filled = 0
    for number, line in enumerate(text.lines(), 1):
        start, end = end, end + len(line.encode())
        if lines and _ends_inside_quotes(lines[-1].text):
            lines[-1] = lines[-1]._replace(end=end, text=lines[-1].text + line)
        else:
            lines.append(_Line(number, start, end, line))
        filled += not _COMMENT.match(line)
        if filled == _SAMPLE_LINES:
            break
    return lines


def _ends_inside_quotes(line: str) -> bool:
    return line.count('"') % 2 == 1 and line[0] not in "#%" and bool(_OPEN_QUOTE.search(_QUOTED.sub("q", line)))


def _delimiter(lines: Sequence[str]) -> str:
    lines = [_QUOTED.sub("q", line) if '"' in line else line for line in lines]

    def lines_split_by(delimiter: str) -> int:
        rows = (split(line, delimiter) for line in lines if delimiter in line)
        return sum(len(row) > 1 and not _SPACED_ROW.fullmatch(row[0]) for row in rows)

    best = max("\t;,|", key=lines_split_by)
    return best if 2 * lines_split_by(best) >= max(len(lines), 1) else SPACES


def _titles(lines: Sequence[_Line], rows: Sequence[list[str]], known_names: Collection[str]) -> int:
    """How many of the first lines stand above the table."""
    if COUNTS.fullmatch(lines[0].text) and len(rows) > 3 and all(len(row) > len(rows[0]) for row in rows[1:]):
        return 1
    for count in range(1, min(_MOST_TITLES, len(rows) - 1) + 1):
        if sum(map(bool, rows[count - 1])) > 1:
            break
        if sum(map(bool, rows[count])) > 1 and _is_header(rows[count:], known_names):
            return count
    # Export details and the names of groups of columns fill fewer cells than the header does.
    for count, row in enumerate(rows[: min(_MOST_TITLES + 1, len(rows) - 1)]):
        if _is_named(row, known_names) or _is_telling(rows[count:]):
            is_fullest = all(sum(map(bool, above)) < sum(map(bool, row)) for above in rows[:count])
            is_words = not any(map(_NUMBER_OR_DATE.fullmatch, row))
            return count if is_fullest and is_words and not _recurs(rows[count:]) else 0
    return 0


def _is_named(row: list[str], known_names: Collection[str]) -> bool:
    known = Counter(known_names)
    return sum(known[folded(cell.removeprefix("#"))] for cell in row) >= 2


def _is_telling(rows: Sequence[list[str]]) -> bool:
    return not any(map(_NUMBER_OR_DATE.fullmatch, rows[0])) and is_telling(rows[0]) and not _recurs(rows)


def _recurs(rows: Sequence[list[str]]) -> bool:
    return not set(filter(None, rows[0])).isdisjoint(cell for row in rows[1:] for cell in row)


def _is_header(rows: Sequence[list[str]], known_names: Collection[str]) -> bool:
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


def _doubt(rows: Sequence[list[str]], header: bool, known_names: Collection[str]) -> str | None:
    if header:
        is_sure = _is_named(rows[0], known_names) or _is_telling(rows)
        return None if is_sure else "a header. If it is data, pass --header no"
    if len(rows) > 1 and not _recurs(rows) and not any(map(_NUMBER_OR_DATE.fullmatch, rows[0])):
        return "data. If it is a header, pass --header yes"
    return None
