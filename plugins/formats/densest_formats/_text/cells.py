"""The first lines of a text table, their delimiter, and the cells that it splits them into."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from typing import NamedTuple

from densest_formats._patterns import pattern
from densest_formats._text.decoding import Text

SPACES = " "
"""As a delimiter: any run of spaces and tabs."""
COUNTS = pattern(r"\s*([0-9]{1,18})[ \t]+([0-9]{1,18})\s*")
NUMBER = pattern(r"[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
COMMENT = pattern(r"\s*([#%]([\s#%]|$)|$)")

_SAMPLE_LINES = 200
_QUOTED = pattern(r'(?<![^,;|\t ])"(?:[^"]|"")*+"')
_OPEN_QUOTE = pattern(r'(^|[,;|\t])"')
_WORD = pattern(r'"([^"]*)"(?=\s|$)|(#\s.*)|(\{.*\}(?=\s*$)|[^ \t\r\n]+)')
_COLON_ROW = pattern(r"[^\s,;|:]+(::[^\s,;|:]+)+|[0-9]+::[0-9]+::[^\t]*")
_SPACED_ROW = pattern(r"\s*[0-9]+ +[0-9]+( +[-0-9.]+)*|\S+ \S+ \{.*")


class Line(NamedTuple):
    number: int
    start: int
    end: int
    text: str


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


def top_lines(text: Text) -> list[Line]:
    """The first lines, joined where a quoted cell spans several."""
    lines: list[Line] = []
    end = filled = 0
    for number, line in enumerate(text.lines(), 1):
        start, end = end, end + len(line.encode())
        if lines and _ends_inside_quotes(lines[-1].text):
            lines[-1] = lines[-1]._replace(end=end, text=lines[-1].text + line)
        else:
            lines.append(Line(number, start, end, line))
        filled += not COMMENT.match(line)
        if filled == _SAMPLE_LINES:
            break
    return lines


def _ends_inside_quotes(line: str) -> bool:
    return line.count('"') % 2 == 1 and line[0] not in "#%" and bool(_OPEN_QUOTE.search(_QUOTED.sub("q", line)))


def find_delimiter(lines: Sequence[str]) -> str:
    lines = [_QUOTED.sub("q", line) if '"' in line else line for line in lines]

    def lines_split_by(delimiter: str) -> int:
        rows = (split(line, delimiter) for line in lines if delimiter in line)
        return sum(len(row) > 1 and not _SPACED_ROW.fullmatch(row[0]) for row in rows)

    best = max("\t;,|", key=lines_split_by)
    return best if 2 * lines_split_by(best) >= max(len(lines), 1) else SPACES


def has_double_colons(text: Text) -> bool:
    """Whether :: separates the cells. In `std::map std::set` or `fe80::1,fe80::2` it is part of the labels."""
    if b"::" not in text.content[:4096]:
        return False
    lines = [line.text.strip() for line in top_lines(text) if not COMMENT.match(line.text)]
    return sum(not _COLON_ROW.fullmatch(line) for line in lines) <= (len(lines) - 1) // 4 and bool(lines)
