"""The items of one cell, as JSON, Python, NumPy, R, PostgreSQL and mail programs write them."""

from __future__ import annotations

import ast
import json
import re
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from densest import InputError
from densest_formats._patterns import pattern
from densest_formats._tables.evidence import record_name
from densest_formats._tables.table import is_gap

# Arrow reads these patterns too, so they keep to what RE2 knows.
FROM_R = r"(?:c|list)\(.*\)|(?:character|integer|numeric)\(0\)"
BRACKETED = rf"(?s)^(?:\[.*\]|\{{.*\}}|\(\s*(?:['\"]|[0-9]+,).*\)|array\(\[.*\)|{FROM_R})$"
MAIL = r"<[^<>\s]+@[^<>\s]+>|^[\w -]+:;$"
QUOTED = r""""(?:[^"\\]|\\.|"")*"|'(?:[^'\\]|\\.)*'"""

GAPS = ("NULL", "(empty)", "et al", "et al.")
_ESCAPE = r"""\\(["'\\])|"(")"""
_SPACED = pattern(r"""(?:\s*+(?:"{2}|-?[0-9][0-9.]*+|nan|None|\.\.\.))*\s*""")


def listed(cell: Any) -> list[Any]:
    items: Any = [] if isinstance(cell, dict) and not cell else cell
    items = items.tolist() if isinstance(cell, np.ndarray) else items
    items = sorted(items, key=str) if isinstance(items, set | frozenset) else items
    return [_named(item) for item in (items if isinstance(items, list | tuple) else [items]) if not is_gap(item)]


def _named(item: Any) -> Any:
    if isinstance(item, dict):
        return json.dumps(item, default=str) if (name := record_name(item)) is None else name
    return item.strip() if isinstance(item, str) else item


def parsed(cell: str, separators: list[str]) -> list[str]:
    if re.match(BRACKETED, cell) and (items := _in_brackets(cell)) is not None:
        return items
    if re.search(MAIL, cell):
        pieces = re.findall(r'(?:"(?:[^"\\]|\\.)*"|[^;|])+', cell)
        return [address for piece in pieces for address in addresses(piece.strip())]
    return _split(cell, "|".join(map(re.escape, separators or ["\0"])), GAPS)


def addresses(text: str) -> list[str]:
    """Without the names that mail programs show beside them. Text that has no address stays as it is."""
    from email.utils import getaddresses

    found = [address for _, address in getaddresses([" ".join(text.split())]) if "@" in address]
    pieces = pairwise([*map(str.strip, re.findall(rf"(?:{QUOTED}|[^,])+", text)), ""])
    # Right before an address, a name is the first half of `Lee, Bob <bob@x.org>`.
    bare = [piece for piece, after in pieces if piece and "@" not in piece and "<" not in after]
    return found + bare if found else ([text] if text and not text.endswith(":") else [])


def _in_brackets(cell: str) -> list[str] | None:
    """None for a cell such as `[a]; [b]`, whose brackets belong to its items."""
    if (run := re.fullmatch(r"c\(([0-9]{1,18}):([0-9]{1,18})\)", cell)) and 0 < int(run[2]) - int(run[1]) < 10_000:
        return list(map(str, range(int(run[1]), int(run[2]) + 1)))
    if re.fullmatch(FROM_R, cell, re.DOTALL):
        return [] if re.match(r"\w{5,}\(0", cell) else _split(cell[cell.index("(") + 1 : -1], ",", ("NA", "NULL"))
    cell = re.sub(r"(?s)^array\((\[.*\]).*", r"\1", cell)
    inside, unquoted = cell[1:-1], re.sub(rf"(?s)(?<!\w)(?:{QUOTED})", '""', cell[1:-1])
    if _SPACED.fullmatch(unquoted):  # NumPy writes no commas.
        if "..." in unquoted.split()[1:]:
            raise InputError(f"NumPy left items out of the list {cell!r:.60}. Save the lists as JSON or Parquet.")
        inside = ",".join(re.findall(rf"(?s){QUOTED}|\S+", inside))
    if re.fullmatch(r"\{[0-9.,]+\}", cell):  # Python would take 1.10 for 1.1.
        return _split(inside, ",", ())
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            return list(map(str, listed(parse(cell[0] + inside + cell[-1]))))
    if re.match(r"[^\[{]*[\]}]", unquoted):
        return None
    return _split(inside, ",", ("NULL", "null", "None", "nan") if cell[0] == "[" else ("NULL",))


def _split(text: str, separator: str, gaps: tuple[str, ...]) -> list[str]:
    """`separator` is a pattern. Quotes count only around a whole item, so `O'Neil` opens none."""
    pieces = re.findall(rf"(?s)\s*?(?:({QUOTED})\s*?|(?!\s)(.*?))(?:{separator}|\Z)", text)
    items = (re.sub(_ESCAPE, r"\1\2", quoted[1:-1]) or bare for quoted, bare in pieces if bare.strip() not in gaps)
    return [name for each in items if (name := each.strip())]
