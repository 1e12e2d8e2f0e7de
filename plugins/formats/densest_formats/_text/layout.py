"""How a text table is laid out, judged from its first lines: delimiter, comments, titles and header."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

from densest.plugin import Note, Table
from densest_formats._text import headers
from densest_formats._text.cells import (
    COMMENT,
    COUNTS,
    NUMBER,
    SPACES,
    Line,
    find_delimiter,
    is_comment,
    split,
    top_lines,
)
from densest_formats._text.decoding import Text

__all__ = ["COUNTS", "NUMBER", "Layout", "detect", "folded"]

folded = Table.folded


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


def detect(
    text: Text, delimiter: str | None, header: bool | None, known_names: Collection[str], has_comments: bool = True
) -> Layout:
    """`known_names` are folded column names, two of which betray a header. One that is listed twice does so alone."""
    top = top_lines(text)
    cells, delimiter, hashtags = _sample(top, delimiter, has_comments)
    lines, rows = list(cells), list(cells.values())
    if not lines:
        return Layout(delimiter, 0, None, len(text.content), 1, False, [(each.number, each.text) for each in top], [])

    titles = 0 if header is False else headers.count_titles(lines, rows, known_names)
    warnings = _title_warnings(lines[:titles])
    first = lines[titles]
    rows = rows[titles:]
    preamble = [(line.number, line.text) for line in top if line.number < first.number]

    if header is None and (fields := headers.log_fields(preamble, delimiter, len(rows[0]))):
        comments = [each for each in preamble if not each[1].startswith("#")]
        return Layout(delimiter, len(fields), fields, first.start, first.number, False, comments, warnings)

    if header is None:
        header = _guess_header(first, rows, known_names, warnings)
    names = _names(rows, warnings) if header else None
    return Layout(
        delimiter=delimiter,
        width=len(names or rows[0]),
        names=names,
        offset=first.end if header else first.start,
        first_line=first.number + (len(first.text.encode().splitlines()) if header else 0),
        hashtags=hashtags,
        preamble=preamble,
        warnings=warnings,
        remark=None if names else headers.remark_above(preamble, delimiter, len(rows[0])),
        has_comments=has_comments,
    )


def _sample(top: Sequence[Line], delimiter: str | None, has_comments: bool) -> tuple[dict[Line, list[str]], str, bool]:
    """The cells of each line that is no comment and not empty, the delimiter, and whether hashtags are data."""
    candidates = [line for line in top if not COMMENT.match(line.text)]
    unmarked = [line for line in candidates if line.text.lstrip()[0] not in "#%"] or candidates
    delimiter = delimiter or find_delimiter([line.text for line in unmarked])
    cells = {line: split(line.text, delimiter) for line in candidates}
    usual_rows = [cells[line] for line in unmarked]
    width = Counter(map(len, reversed(usual_rows))).most_common(1)[0][0] if unmarked else 0
    numeric = len(usual_rows) > 1 and all(NUMBER.fullmatch(row[0]) for row in usual_rows[1:])
    hashtags = (delimiter != SPACES and not numeric) or not has_comments
    header_line = headers.marked_header(candidates, delimiter, width)
    kept = [line for line in candidates if line == header_line or not is_comment(line.text, delimiter, width, hashtags)]
    return {line: cells[line] for line in kept if any(cells[line])}, delimiter, hashtags


def _title_warnings(titles: Sequence[Line]) -> list[str]:
    return [
        Note("skipped-title", f"Skipped line {line.number}, which is not a row: {line.text.strip()!r:.60}.")
        for line in titles
    ]


def _guess_header(first: Line, rows: Sequence[list[str]], known_names: Collection[str], warnings: list[str]) -> bool:
    header = headers.is_header(rows, known_names)
    if doubt := headers.doubt_about(rows, header, known_names):
        sentence = f"Read line {first.number}, {first.text.strip()!r:.60}, as {doubt}."
        warnings.append(Note("header-in-doubt", sentence, header=header))
    return header


def _names(rows: Sequence[list[str]], warnings: list[str]) -> list[str]:
    names = [rows[0][0].removeprefix("#"), *rows[0][1:]]
    if len(rows) > 1 and all(len(row) == len(names) + 1 and row[-1] for row in rows[1:]):
        names.insert(0, "")  # R leaves the column of row names out of the header.
        warnings.append(Note("row-names", "The header is one name short, so the first column was read as row names."))
    return names
