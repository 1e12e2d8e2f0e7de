"""The entry point: readers, writers and the options that say how to read a table."""

from __future__ import annotations

import os
import sys
from collections.abc import Generator, Hashable, Mapping
from typing import Any

import numpy as np

from densest import InputError
from densest.plugin import (
    Input,
    InputOptions,
    Note,
    Option,
    Reader,
    Source,
    Step,
    Table,
    Times,
    Transform,
    Writer,
    hookimpl,
    read_table,
)
from densest_formats._formats import FORMATS
from densest_formats._options import (
    FOR_DISKS,
    FOR_EDGES,
    FOR_FILES,
    FOR_INTERVALS,
    LOWERCASE_IDS,
    MAX_MEMBERS,
    ROWS_ONLY,
)
from densest_formats._place_options import Inside, Near


def _file_or_columns(value: Any) -> str | list[list[Any]]:
    """A table becomes plain lists, which a saved result can hold."""
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if hasattr(value, "reset_index"):
        frame = value.reset_index(drop=value.index.names == [None] and value.index.dtype.kind == "i")
        value = frame.astype(object).where(frame.notna(), None).to_dict("list")
    elif hasattr(value, "to_pydict"):
        value = value.to_pydict()
    try:
        return [[str(name), list(cells)] for name, cells in (value.items() if isinstance(value, dict) else value)]
    except (TypeError, ValueError):
        raise ValueError("a file, a data frame, or a dictionary of columns") from None


class Nodes(Transform):
    name, is_reading_option, rank = "nodes", True, -32
    options = (
        Option(
            "nodes",
            "A table with a row for each vertex, for names and attributes.",
            _file_or_columns,
            "FILE",
            required=True,
            names_file=True,
            group="Edges",
        ),
        Option("nodes_id", "The column of ids in --nodes. Default: an evident one.", metavar="COLUMN", group="Edges"),
    )

    def apply(self, data: Input, options: Mapping[str, Any]) -> Input:
        from densest_formats._nodes import with_nodes

        if options["nodes"] is None:
            raise InputError("--nodes-id goes with --nodes. Add that, or leave it out.")
        return with_nodes(data, options["nodes"], options["nodes_id"])


@hookimpl
def densest_readers() -> list[Reader]:
    return [each for each in FORMATS if isinstance(each, Reader)]


@hookimpl
def densest_read_vertex_values(source: Source) -> list[tuple[Hashable, object]]:
    from densest_formats._graphs.hyperedges import read_vertex_values

    return read_vertex_values(source)


@hookimpl(trylast=True)
def densest_select_rows(table: Table, options: InputOptions) -> Table:
    from densest_formats._table_kinds import selected

    return table if ROWS_ONLY in options else selected(table, options)


@hookimpl(trylast=True)
def densest_read_table(table: Table, options: InputOptions) -> Input:
    from densest_formats._table_kinds import input_of

    if ROWS_ONLY in options:
        from densest_formats._nodes import bare_rows

        return bare_rows(table)
    data = input_of(table, options)
    if options.take("lowercase_ids") and table.height and "ends" not in map(Note.code_of, data.reading):
        raise InputError(f"--lowercase-ids is for a table of edges, which {table.origin} is not. Leave it out.")
    return data


@hookimpl(trylast=True)
def densest_read_dates(table: Table, column: int) -> Times | None:
    from densest_formats._tables.dates import dates_in

    return dates_in(table, column)


@hookimpl
def densest_steps() -> list[Step]:
    return [Near(), Inside(), Nodes()]


@hookimpl
def densest_writers() -> list[Writer]:
    return [each for each in FORMATS if isinstance(each, Writer)]


@hookimpl
def densest_adopt(data: object, options: InputOptions) -> Input | None:
    if _holds_geometries(data):
        from densest_formats._maps.features import adopt_geometries

        return adopt_geometries(data, options)
    pandas = sys.modules.get("pandas")
    if pandas and (isinstance(data, pandas.DataFrame) or (isinstance(data, pandas.Series) and data.index.nlevels == 2)):
        from densest_formats._pandas_frames import input_of_frame

        return input_of_frame(data, options)
    if len(getattr(data, "shape", ())) == 2 and (hasattr(data, "tocoo") or hasattr(data, "dtype")):
        from densest_formats._arrays import input_of_array

        return input_of_array(data, options)
    if not (hasattr(data, "__arrow_c_stream__") and hasattr(data, "schema")):
        return None
    from densest_formats._tables.frames import arrow_table

    return read_table(arrow_table(data), options)


@hookimpl(wrapper=True, specname="densest_adopt")
def densest_adopt_beside_nodes(options: InputOptions) -> Generator[None, Input | None, Input | None]:
    """Some options that the edges have no use for may be for the table of --nodes."""
    data = yield
    if "nodes" in options or options.take(ROWS_ONLY):
        options.take("where")
        options.take("encoding")
    return data


def _holds_geometries(data: object) -> bool:
    geopandas, shapely = sys.modules.get("geopandas"), sys.modules.get("shapely")
    if geopandas and isinstance(data, geopandas.GeoDataFrame | geopandas.GeoSeries):
        return True
    if not shapely or not (isinstance(data, list | tuple) or (isinstance(data, np.ndarray) and data.ndim == 1)):
        return False
    return isinstance(next((each for each in data if each is not None), None), shapely.Geometry)


@hookimpl
def densest_input_options() -> list[Option]:
    return [*FOR_EDGES, MAX_MEMBERS, LOWERCASE_IDS, *FOR_DISKS, *FOR_INTERVALS, *FOR_FILES]
