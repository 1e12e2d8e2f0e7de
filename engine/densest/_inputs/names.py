"""Which column holds the names that people know the vertices by."""

from __future__ import annotations

import re
from collections.abc import Iterable

_PLAIN = ("name", "label", "title", "displayname", "fullname", "screenname")
_NOT_THE_ROWS_OWN = r"(file|first|last|user|column|field|type|class|operator|country|state|region|zone|layer)name"


def name_columns(columns: Iterable[str]) -> list[str]:
    """Those that evidently hold names, best first: `NAME`, or else `stop_name` if it is the only one of its kind."""
    folded = {column: re.sub(r"[\W_]+", "", column).casefold() for column in columns if isinstance(column, str)}
    plain = sorted((column for column in folded if folded[column] in _PLAIN), key=lambda c: _PLAIN.index(folded[c]))
    compound = [
        column
        for column, word in folded.items()
        if re.search(r"[\W_](?i:name)$|[a-z]Name$", column) and not re.fullmatch(_NOT_THE_ROWS_OWN, word)
    ]
    return plain or (compound if len(compound) == 1 else [])
