"""Numbers as spreadsheets write them. The decimal mark is settled for a whole column at once."""

from __future__ import annotations

from collections.abc import Iterable

import pyarrow.compute as pc

from densest_formats._arrow import Column

SAMPLE_ROWS = 200

_SPACERS = "[ '\u2019\u00a0\u2009\u202f]"
_GROUPED = r"^[+-]?[1-9]\d{{0,2}}({group}\d{{3}})+({mark}\d*)?$"
_DECIMAL = r"^[+-]?\d*[{mark}]\d+([eE][+-]?\d+)?$"
_UNCLEAR = r"^[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}$"
OTHER_MARK = {".": ",", ",": "."}


def tidied(cells: Column) -> Column:
    """With a plain minus sign, and without spaces or apostrophes between thousands."""
    cells = pc.replace_substring(cells, "\u2212", "-")
    spaced = pc.match_substring_regex(cells, _GROUPED.format(group=_SPACERS, mark="[.,]"))
    return pc.if_else(spaced, pc.replace_substring_regex(cells, _SPACERS, ""), cells)


def evident_marks(columns: Iterable[Column]) -> set[str]:
    """The decimal marks that some cell proves, as 1,5 and 1.234.567 do and 1,500 does not."""
    return {
        mark
        for cells in columns
        for mark in OTHER_MARK
        if pc.any(
            pc.or_(
                pc.and_not(pc.match_substring_regex(cells, _DECIMAL.format(mark=mark)), unclear(cells, mark)),
                pc.and_not(_grouped(cells, mark), unclear(cells, OTHER_MARK[mark])),
            )
        ).as_py()
    }


def unclear(cells: Column, mark: str) -> Column:
    """Which cells are like 1.500, where the mark may be a decimal one or stand between thousands."""
    return pc.match_substring_regex(cells, _UNCLEAR.format(mark=mark))


def with_points(cells: Column, mark: str) -> Column:
    """With decimal points and nothing between thousands. Other cells stay as they are, for messages to quote."""
    cells = pc.if_else(_grouped(cells, mark), pc.replace_substring(cells, OTHER_MARK[mark], ""), cells)
    return pc.replace_substring_regex(cells, r"^([+-]?\d*),(\d*([eE][+-]?\d+)?)$", r"\1.\2") if mark == "," else cells


def _grouped(cells: Column, mark: str) -> Column:
    return pc.match_substring_regex(cells, _GROUPED.format(group=f"[{OTHER_MARK[mark]}]", mark=f"[{mark}]"))
