"""Text as a table. Plain rows are tokenized, Arrow splits other regular ones, and the rest go line by line."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from densest import InputError
from densest.plugin import InputOptions, Note, Source, counted
from densest_formats._patterns import pattern
from densest_formats._tables.table import Cells, Table
from densest_formats._text.cells import NUMBER, SPACES, has_double_colons, split
from densest_formats._text.decoding import Text, decode
from densest_formats._text.edge_index import transposed
from densest_formats._text.layout import Layout, detect
from densest_formats._text.tokenizer import split_plain

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": SPACES, "pipe": "|", "colons": "::"}
_FORMS = {",": "CSV", ";": "CSV (semicolons)", "\t": "TSV", SPACES: "text split at spaces", "|": "text split at |"}
_TOTAL = pattern(r"((grand )?totals?|sum):?", re.IGNORECASE)


def read_table(source: Source, options: InputOptions, known_names: Collection[str]) -> Table:
    """`known_names` are the folded column names that the caller looks for."""
    encoding = options.take("encoding")
    delimiter, header = _DELIMITERS.get(options.take("delimiter")), options.take("header")
    mark = {"point": ".", "comma": ","}.get(options.take("decimal"))
    has_comments = options.take("comments", True)
    may_be_turned = not any(name in options for name in ("source", "x", "start", "header", "format"))
    return table_of_text(
        source.name,
        lambda: decode(source, encoding),
        delimiter,
        header,
        known_names,
        mark,
        "",
        has_comments,
        may_be_turned,
    )


def table_of_text(
    origin: str,
    load: Callable[[], Text],
    delimiter: str | None,
    header: bool | None,
    known_names: Collection[str],
    mark: str | None = None,
    form: str = "",
    has_comments: bool = True,
    may_be_turned: bool = False,
) -> Table:
    """`load` is called again to locate a row, so that the text need not stay in memory."""
    text = load()
    if may_be_turned and (lines := transposed(text.content)):
        return _edge_index(origin, Text(lines, text.warnings))
    if has_colons := delimiter == "::" or (delimiter is None and has_double_colons(text)):
        text, delimiter = _with_tabs(text), "\t"
    layout = detect(text, delimiter, header, known_names, has_comments)
    rows = _Rows(origin, layout)
    columns: Sequence[Cells] | None = split_plain(text.content, layout)
    if columns is None:
        from densest_formats._tables.arrow_rows import columns_of, split_regular

        columns = split_regular(text, layout) or columns_of(rows.fitting(text), layout.width)

    def locate(row: int) -> str:
        line, _ = next(islice(_Rows(origin, layout).of(_with_tabs(load()) if has_colons else load()), row, None))
        return f"{origin}, line {line}"

    form = form or ("text split at ::" if has_colons else _FORMS[layout.delimiter])
    table = Table(
        origin,
        len(columns),
        len(columns[0]) if columns else 0,
        layout.names,
        columns.__getitem__,
        locate,
        from_text=True,
        decimal_comma=mark == "," if mark else layout.delimiter == ";",
        stated_mark=mark,
        preamble=layout.preamble,
        warnings=(*text.warnings, *layout.warnings, *rows.warnings()),
        form=f"{form} with a header" if layout.names else form,
        delimiter="::" if has_colons else layout.delimiter,
        remark=layout.remark,
    )
    if table.decimal_comma and not mark and any("." in "".join(table.sample(each)) for each in range(table.width)):
        from densest_formats._tables.decimal_marks import point_warnings

        table = table.changed(warnings=(*table.warnings, *point_warnings(table)))
    return _without_totals(table)


def _edge_index(origin: str, text: Text) -> Table:
    table = table_of_text(origin, lambda: text, SPACES, False, ())
    advice = "If each row is one edge, pass --source 1 --target 2."
    warning = Note("read-as-edge-index", f"Read the two rows as the ends of {table.height:,} edges. {advice}")
    return table.changed(
        form="edge_index, transposed",
        locate=lambda row: f"{origin}, column {row + 1}",
        warnings=(*table.warnings, warning),
    )


def _with_tabs(text: Text) -> Text:
    return text._replace(content=text.content.replace(b"::", b"\t"))


def _without_totals(table: Table) -> Table:
    """Drop a last row that is called Total and holds only numbers, one of them the sum of its column."""
    last = slice(table.height - 1, None)
    if table.height < 3 or not _TOTAL.fullmatch(title := table.sample(0, last)[0]):
        return table
    filled = [place for place in range(1, table.width) if table.sample(place, last)[0]]
    try:
        amounts = [[float(cell or 0) for cell in table.numbers(place)] for place in filled]
    except (ValueError, InputError):
        return table
    if not any(math.isclose(sum(each[:-1]), each[-1], rel_tol=1e-3) for each in amounts):
        return table
    warning = Note(
        "skipped-total", f"Skipped the last row, {title!r}, which sums the others. If it is data, move it up."
    )
    return table.part(slice(last.start), warning)


class _Rows:
    """One pass over the lines, which passes over comments and empty rows."""

    def __init__(self, origin: str, layout: Layout) -> None:
        self._origin, self._layout = origin, layout
        self._line = layout.first_line - 1
        self._row_start = 0
        self._hidden_rows = sum(self._resembles_row(line) for _, line in layout.preamble)

    def of(self, text: Text) -> Iterator[tuple[int, list[str]]]:
        """Each row with the line that it starts on."""
        delimiter, lines = self._layout.delimiter, self._lines(text)
        if delimiter == SPACES:
            rows: Iterator[list[str]] = (split(line, SPACES) for line in lines)
        else:
            records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
            rows = ([cell.strip(" \t") for cell in record] for record in records)
        try:
            for row in rows:
                start, self._row_start = self._row_start, 0
                if any(row):
                    yield start, row
        except csv.Error as error:
            raise InputError(
                f"{self._origin}, line {self._row_start}: this row cannot be split ({error}). "
                "Close its quotation marks, and double any that belong to a cell."
            ) from None

    def _lines(self, text: Text) -> Iterator[str]:
        layout = self._layout
        for line in text.lines(layout.offset):
            self._line += 1
            if not self._row_start and layout.is_comment(line):
                self._hidden_rows += self._resembles_row(line) or self._has_cells(line)
            else:
                self._row_start = self._row_start or self._line
                yield line

    def _resembles_row(self, line: str) -> bool:
        marked = line[0] in "#%" and line[1:2].isalnum()
        return marked and len(split(line, self._layout.delimiter)) == self._layout.width

    def _has_cells(self, line: str) -> bool:
        return self._layout.delimiter != SPACES and len(split(line, self._layout.delimiter)) == self._layout.width > 1

    def warnings(self) -> list[str]:
        if not self._hidden_rows:
            return []
        return [
            Note(
                "rows-as-comments",
                f"Skipped {counted(self._hidden_rows, 'line')} of a row's shape as comments, for a leading # or %. "
                "If they are rows, pass --comments no.",
                count=self._hidden_rows,
            )
        ]

    def fitting(self, text: Text) -> Iterator[list[str]]:
        """The rows, of which none may be too long."""
        return (self._fitting(line, row) for line, row in self.of(text))

    def _fitting(self, line: int, row: list[str]) -> list[str]:
        layout = self._layout
        if not any(extra := row[layout.width :]):
            return row[: layout.width]
        # Edge lists often state a weight only where it is not the default.
        if layout.delimiter == SPACES and not layout.names and len(row) == 3 and NUMBER.fullmatch(extra[-1]):
            return row
        raise InputError(
            f"{self._origin}, line {line}: this row has {counted(len(row), 'cell')}, but the first has {layout.width}. "
            "Quote any cell that holds the delimiter, start a comment with #, or name the delimiter with --delimiter. "
            "If each row lists a vertex's neighbours, pass --format adjlist; "
            "if it lists a group, such as a basket, pass --format hypergraph."
        )
