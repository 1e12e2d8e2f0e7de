"""Declares the plots and the page."""

from __future__ import annotations

from typing import TYPE_CHECKING, BinaryIO

from densest import Result
from densest.plugin import Writer, hookimpl, import_extra

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class PageWriter(Writer):
    name = "html"
    extensions = (".html", ".htm")

    def check_installed(self) -> None:
        import_extra("plotly", "html", "A page")

    def write(self, result: Result, stream: BinaryIO) -> None:
        from densest_plots._page.document import page_of

        stream.write(page_of(result))


@hookimpl
def densest_writers() -> list[Writer]:
    return [PageWriter()]


@hookimpl(trylast=True)
def densest_plot(result: Result, kind: str) -> Figure | None:
    from densest_plots import _figure
    from densest_plots._scenes import picture_of, sizes, timeline

    others = {"sizes": sizes.picture, "timeline": timeline.picture}
    picture = picture_of(result) if kind == "answer" else others[kind](result) if kind in others else None
    return None if picture is None else _figure.figure_of(result, picture)
