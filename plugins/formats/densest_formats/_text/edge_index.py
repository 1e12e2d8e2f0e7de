"""Edges as two long rows, of first ends and of second ends: PyTorch Geometric's `edge_index`, saved as text."""

from __future__ import annotations

from densest_formats._patterns import pattern

_FEWEST_EDGES = 7  # Two shorter rows may be two edges with their attributes.
_ROW = rb"[0-9]{1,18}(?:[ \t,;]++[0-9]{1,18}+){%d,}+[ \t]*+(?:[\r\n]++|\Z)" % (_FEWEST_EDGES - 1)
_ROWS = pattern(rb"\s*+(?:%b){2,3}+" % _ROW)
_SEPARATORS = bytes.maketrans(b",;", b"  ")


def transposed(content: bytes) -> bytes | None:
    """The same edges with a line for each, or None if the text is something else."""
    if content.count(b"\n", 0, 1 << 12) > 4 or not _ROWS.fullmatch(content):
        return None
    *header, tails, heads = (line.split() for line in content.translate(_SEPARATORS).splitlines() if line.strip())
    if len(tails) != len(heads) or any(list(map(int, line)) != list(range(len(tails))) for line in header):
        return None
    return b"".join(b"%b %b\n" % pair for pair in zip(tails, heads, strict=True))
