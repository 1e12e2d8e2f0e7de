"""The limits on a text's outline, checked before any parser sees it."""

from __future__ import annotations

import numpy as np

from densest.plugin import Source
from densest_formats._patterns import pattern

_JSON = pattern(rb'\s*+(\{\s*+"|\[\s*+[\[{])')
_XML = pattern(rb"\s*+<([?!]|(\w+:)?(graphml|gexf))")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"\n'))
_STEP_BYTES = 1 << 20


def check_outline(source: Source, content: bytes) -> None:
    """JSON and XML are often one long line, so depth is limited in their place. XML's parser measures its own."""
    if _JSON.match(content):
        _check_json_depth(source, content)
    elif not _XML.match(content):
        source.limits.check_lines(source.name, content)


def _check_json_depth(source: Source, content: bytes) -> None:
    marks = content.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
    depth, quotes = 0, 0
    for start in range(0, len(marks), _STEP_BYTES):
        codes = np.frombuffer(marks[start : start + _STEP_BYTES], np.uint8)
        passed = quotes + np.cumsum(codes == ord('"'))
        steps = np.isin(codes, list(b"[{")).astype(np.int8) - np.isin(codes, list(b"]}"))
        depths = depth + np.cumsum(steps * (passed % 2 == 0))
        deepest = int(depths.argmax())
        if depths[deepest] > source.limits.max_nesting:
            line = marks.count(b"\n", 0, start + deepest) + 1
            source.limits.check_nesting(f"{source.name}, line {line}", int(depths[deepest]))
        depth, quotes = int(depths[-1]), int(passed[-1])
