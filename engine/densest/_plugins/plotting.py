"""Has a result drawn by whichever plugin can."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from densest._base.errors import InputError, unknown_name
from densest._base.extras import import_extra
from densest._base.files import protecting, replacing, require_writable
from densest._plugins.registry import current
from densest._plugins.request import files_behind
from densest._results.result import Result
from densest.jit import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")
_PLOT_KINDS = ("answer", "sizes")
_drawing = threading.RLock()  # Matplotlib's caches are not safe to share between threads.


def check_plot_name(path: Path) -> None:
    if path.suffix.lower() not in PICTURES:
        page = " For a page, save the result as .html: -o in the command, write in a pipeline."
        page = page if path.suffix == ".html" else ""
        raise InputError(f"Cannot tell what to draw in {path}. End its name in .pdf, .png or .svg.{page}")


def check_plot(path: str | PathLike[str] | None, kind: str) -> None:
    """Fail now, not after solving, if the picture cannot be made."""
    kinds = (*_PLOT_KINDS, *(name for name, section in current().sections.items() if section.has_plot))
    if kind not in kinds:
        raise unknown_name("kind of plot", kind, kinds)
    if path is not None:
        check_plot_name(Path(path))
        require_writable(path)
    import_extra("matplotlib", "plot", "Plotting")


def plot(result: Result, path: str | PathLike[str] | None, kind: str, ax: Axes | None) -> Figure:
    import logging

    with _drawing:
        check_plot(path, kind)
        from matplotlib.axes import Axes

        if ax is not None and not isinstance(ax, Axes):
            raise InputError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}. Pass one, such as axes[0].")
        failures: list[str] = []
        figure: Figure | None = current().ask("plot", failures, result=result, kind=kind)
        for failure in failures:
            logging.getLogger("densest").warning(failure)
        if figure is None:
            raise InputError(f"No plugin in use draws this {result.input_summary}. Add or switch on one that does.")
        if ax is not None:
            getattr(figure, "draw_in", partial(_paste, figure))(ax)
            figure = ax.figure.figure
        if path is not None:
            with protecting(files_behind(result)), replacing(path) as stream, _text_as_text():
                figure.savefig(stream, format=Path(path).suffix[1:].lower())
    return figure


@contextmanager
def _text_as_text() -> Iterator[None]:
    """In an SVG file. Matplotlib has only a global setting for it, so that is put back at once."""
    from matplotlib import rcParams

    before, rcParams["svg.fonttype"] = rcParams["svg.fonttype"], "none"
    try:
        yield
    finally:
        rcParams["svg.fonttype"] = before


def _paste(figure: Figure, ax: Axes) -> None:
    """A figure that cannot draw itself in other axes goes into them as an image."""
    from matplotlib.image import imread

    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=200)
    stream.seek(0)
    ax.imshow(imread(stream))
    ax.set_axis_off()


def towns_where(is_wanted: Callable[[Array], Array]) -> list[dict[str, Any]]:
    """The towns that a test picks from rows of longitude and latitude, largest first. None come without the extra."""
    return current().ask("towns", [], is_wanted=is_wanted) or []
