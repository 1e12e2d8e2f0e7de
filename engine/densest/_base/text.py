"""Numbers and labels as a person reads them."""

from __future__ import annotations

import math
import re
from fractions import Fraction

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?")


def counted(count: int, noun: str) -> str:
    """'1 vertex', '2,000 edges'."""
    plural = {"vertex": "vertices"}.get(noun, noun + "s")
    return f"{count:,} {noun if count == 1 else plural}"


def size_text(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{math.ceil(size / 1e6)} MB"


def duration_text(seconds: float) -> str:
    if math.isinf(seconds):
        return "as long as it is given"
    return "under 0.01 s" if seconds < 0.01 else f"about {float(f'{seconds:.2g}'):,g} s"


def density_text(value: Fraction) -> str:
    """'4', or '2.625 (21/8)' while the fraction is short enough to read."""
    if value.denominator == 1 and abs(value) < 10**20:
        return str(value)
    return f"{float(value):.7g}" + (f" ({value})" if len(str(value)) <= 24 else "")


def printable(text: object) -> str:
    """Escape control characters, so that a label cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in str(text))


def spreadsheet_text(label: object) -> str:
    """The label, behind an apostrophe if a spreadsheet would run it as a formula."""
    text = str(label)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def html_table(head: list[list[str]], body: list[list[str]], titled: bool = False) -> str:
    """For a notebook. In a table that is `titled`, each row begins with a heading."""
    import html

    def row(cells: list[str], headings: int) -> str:
        tags = ("th" if place < headings else "td" for place in range(len(cells)))
        return (
            "<tr>"
            + "".join(
                f'<{tag} style="text-align:left">{html.escape(cell)}</{tag}>'
                for tag, cell in zip(tags, cells, strict=True)
            )
            + "</tr>"
        )

    rows = [*(row(cells, len(cells)) for cells in head), *(row(cells, int(titled)) for cells in body)]
    # The classes keep a notebook from reading the dollar signs in labels as mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(rows)}</table>'


def shown(value: object, most: int = 60) -> str:
    """A value as a message quotes it: cut short if it is long."""
    try:
        text = repr(value)
    except ValueError:
        return "a number of several thousand digits, too long to print"
    return text if len(text) <= most else f"{text[: most - 12]}...{text[-9:]}"
