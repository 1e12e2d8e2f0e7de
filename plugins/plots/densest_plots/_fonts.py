"""Finds fonts for the letters that the usual font lacks."""

from __future__ import annotations

import logging

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.text import Text

_STAND_IN = "□"


def cover(drawing: Artist) -> set[str]:
    """Give its texts the installed fonts that they need. Letters that no font has become boxes, and are returned."""
    unusual = [text for text in drawing.findobj(Text) if not text.get_text().isascii()]
    letters = {letter for text in unusual for letter in text.get_text() if letter != "\n"}
    usual = font_manager.FontProperties()
    missing = letters - _among(letters, font_manager.findfont(usual))
    if not missing:
        return missing
    wanting = [text for text in unusual if missing & set(text.get_text())]
    families = list(usual.get_family())
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: ("Sans" not in font.name, font.name)):
        is_plain = font.style == "normal" and font.weight in (400, 500, "normal", "regular")
        # Matplotlib's Last Resort font claims every letter, and draws a placeholder for each.
        if missing and is_plain and not font.name.startswith("Last Resort") and (found := _among(missing, font.fname)):
            families.append(font.name)
            missing -= found
    for text in wanting:
        text.set_fontfamily(families)
        text.set_text(_boxed(text.get_text(), missing))
    for axis in drawing.findobj(Axis) if missing else ():  # It writes its labels afresh whenever it is drawn.
        if any(set(label) & missing for label in _tick_texts(axis)):
            axis.set_ticklabels([_boxed(label, missing) for label in _tick_texts(axis)])
    return missing


def warn_of(missing: set[str]) -> None:
    if missing:
        logging.getLogger("densest").warning(
            "Warning: no installed font has letters such as %s, so the plot shows boxes. Install a font that has them, "
            "such as Noto Sans, and delete Matplotlib's font cache; or save a page as .html.",
            " ".join(sorted(missing)[:5]),
        )


def _among(letters: set[str], path: str) -> set[str]:
    """Those that a font has."""
    try:
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # Matplotlib's list of fonts may be out of date.
        return set()
    return {letter for letter in letters if font.get_char_index(ord(letter))}


def _tick_texts(axis: Axis) -> list[str]:
    return axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))


def _boxed(text: str, missing: set[str]) -> str:
    return "".join(_STAND_IN if letter in missing else letter for letter in text)
