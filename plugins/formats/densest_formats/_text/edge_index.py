"""Edges as two long rows, of first ends and of second ends: PyTorch Geometric's `edge_index`, saved as text."""

from __future__ import annotations

from densest_formats._patterns import pattern

_FEWEST_EDGES = 7  # Two shorter rows may be two edges with their attributes.
_ID = rb"[0-9]{1,18}+(?:\.[0-9]{1,18}+(?:[eE]\+[0-9]{2})?)?"  # NumPy's savetxt writes integers as floats.
_ROW = rb"%b(?:[ \t,;]++%b){%d,}+[ \t]*+(?:[\r\n]++|\Z)" % (_ID, _ID, _FEWEST_EDGES - 1)
_ROWS = pattern(rb"\s*+(?:%b){2,3}+" % _ROW)
_SEPARATORS = bytes.maketrans(b",;", b"  ")


def transposed(content: bytes) -> bytes | None:
    """The same edges with a line for each, or None if the text is something else."""
    if content.count(b"\n", 0, 1 << 12) > 4 or not _ROWS.fullmatch(content):
        return None
    *header, tails, heads = (line.split() for line in content.translate(_SEPARATORS).splitlines() if line.strip())
    if len(tails) != len(heads) or any(list(map(float, line)) != list(range(len(tails))) for line in header):
        return None
    if b"." in content:
        ids = list(map(float, tails + heads))
        if not all(each.is_integer() and each < 2**53 for each in ids):
            return None
        return b"".join(b"%d %d\n" % pair for pair in zip(ids[: len(tails)], ids[len(tails) :], strict=True))
    return b"".join(b"%b %b\n" % pair for pair in zip(tails, heads, strict=True))
