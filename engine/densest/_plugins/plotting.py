"""Has a result drawn by whichever plugin can."""

from __future__ import annotations

import os
import threading
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from densest._base.errors import InputError, unknown_name
from densest._base.extras import import_extra
from densest._base.files import replacing
from densest._plugins.registry import current
from densest._results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOT_KINDS = ("answer", "sizes")
_drawing = threading.RLock()  # Matplotlib's caches are not safe to share between threads.


def check_plot(path: str | PathLike[str] | None, kind: str) -> None:
    """Fail now, not after solving, if the picture cannot be made."""
    if kind not in _PLOT_KINDS:
        raise unknown_name("kind of plot", kind, _PLOT_KINDS)
    if path is not None:
        target = Path(path)
        if target.suffix.lower() not in (".png", ".svg"):
            raise InputError(f"Cannot tell what to draw in {path}. End its name in .png or .svg.")
        if target.is_dir() or not target.parent.is_dir() or not os.access(target.parent, os.W_OK):
            raise InputError(f"Cannot write {path}. Name a file in a folder that exists and is not read-only.")
    import_extra("matplotlib", "plot", "Plotting")


def plot(result: Result, path: str | PathLike[str] | None, kind: str) -> Figure:
    import logging

    with _drawing:
        check_plot(path, kind)
        failures: list[str] = []
        figure: Figure | None = current().ask("plot", failures, result=result, kind=kind)
        for failure in failures:
            logging.getLogger("densest").warning(failure)
        if figure is None:
            raise InputError(f"No plugin in use draws this {result.input_summary}. Add or switch on one that does.")
        if path is not None:
            with replacing(path) as stream:
                figure.savefig(stream, format=Path(path).suffix[1:].lower())
    return figure
