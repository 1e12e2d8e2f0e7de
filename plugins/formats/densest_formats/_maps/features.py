"""Geometries with a table of properties, from GIS files, GeoPandas and shapely: points are disks, the rest shapes.

A layer whose properties name two ends, as a street network's do, is a list of edges.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from densest import InputError, Shapes
from densest.jit import Array
from densest.plugin import Input, InputOptions, Note, Source, counted, import_extra, read_table
from densest_formats._graphs import edge_table
from densest_formats._maps.disk_table import disks_at
from densest_formats._maps.units import system_of
from densest_formats._tables.frames import arrow_table, listed_table, pandas_table
from densest_formats._tables.table import Table

_SIGNATURES = {"shapefile": b"\x00\x00\x27\x0a", "geopackage": b"SQLite format 3\x00"}
_TITLES = {"shapefile": "Shapefile", "geopackage": "GeoPackage"}
_LINES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.MULTILINESTRING, shapely.GeometryType.MISSING)
_NETWORK_ENDS = (("u", "v"), ("source", "target"))


def features_of(geometries: Array, crs: Any, table: Table, options: InputOptions) -> Input:
    return read_table(table.changed(geometries=geometries, crs=crs), options)


def input_of_layer(geometries: Array, crs: Any, table: Table, options: InputOptions) -> Input:
    if any(name in options for name in ("source", "target", "members")):
        return edge_table.graph_of(table, options)
    may_be_edges = "crs" not in options and "shapes" not in options.kinds
    if may_be_edges and (ends := _network_ends(geometries, table)):
        hint = "lonlat" if str(crs) in ("lonlat", "EPSG:4326") else "plane"
        warning = Note(
            "read-as-edges",
            f"Read the lines as a network's edges. To join the lines that touch instead, pass --crs {hint}.",
        )
        return edge_table.graph_of(table, options, ends).with_warnings(warning)
    present = np.flatnonzero(~shapely.is_missing(geometries))
    if not 0 < len(present) < len(geometries):
        return _placed(geometries, crs, table, options).with_warnings(*table.warnings)
    first = table.locate(int(shapely.is_missing(geometries).argmax()))
    warning = Note(
        "skipped-rows",
        f"Skipped {counted(len(geometries) - len(present), 'row')} with no geometry. The first is {first}.",
    )
    rest = table.part(present, warning)
    data = _placed(geometries[present], crs, rest, options).with_warnings(*rest.warnings)
    return data.with_labels(present, are_rows=True) if rest.ids()[0] is None else data


def _network_ends(geometries: Array, table: Table) -> tuple[int, int] | None:
    """The columns in which lines have the ids of their ends. In a field of wind, `u` and `v` are speeds."""
    if not len(geometries) or not np.isin(shapely.get_type_id(geometries), _LINES).all():
        return None
    for names in _NETWORK_ENDS:
        columns = [column for column in map(table.find, names) if column is not None]
        cells = (cell for column in columns for cell in table.sample(column))
        if len(columns) == 2 and all(isinstance(cell, int | str) or _is_whole(cell) for cell in cells):
            return columns[0], columns[1]
    return None


def _is_whole(cell: object) -> bool:
    return isinstance(cell, float) and cell.is_integer()


def _placed(geometries: Array, crs: Any, table: Table, options: InputOptions) -> Input:
    table = table.changed(geometries=None)  # The input holds them, and its table may be joined to other files'.
    system = system_of(options.take("crs", crs), table.origin)
    labels, remarks = table.ids()
    shapes = Shapes(geometries, labels=labels, locate=table.locate)
    types = shapely.get_type_id(geometries)
    is_point = (types == shapely.GeometryType.POINT) | (
        (types == shapely.GeometryType.MULTIPOINT) & (shapely.get_num_geometries(geometries) == 1)
    )
    if shapes.n and is_point.all():
        x, y, _, _ = shapely.bounds(geometries).T
        return disks_at(x, y, system, table, options)
    shapes.crs, shapes.lonlat = system.crs, system.lonlat
    return table.linked(shapes).with_warnings(*remarks)


def adopt_geometries(data: Any, options: InputOptions) -> Input:
    """A GeoDataFrame, a GeoSeries, or a sequence of shapely geometries."""
    if hasattr(data, "columns"):
        rows = data.drop(columns=data.geometry.name)
        has_ends_in_index = {"u", "v"} <= set(rows.index.names) - set(rows.columns)  # As OSMnx has them.
        table = pandas_table(rows.reset_index(["u", "v"]) if has_ends_in_index else rows, data)
    else:
        series = data.to_frame(data.name or "geometry") if hasattr(data, "to_frame") else None
        table = (
            listed_table("the geometries", {}, len(data))
            if series is None
            else pandas_table(series.iloc[:, :0], series)
        )
    geometries = np.fromiter(getattr(data, "geometry", data), object)
    return features_of(geometries, getattr(data, "crs", None), table, options)


def read_shapefile(source: Source, options: InputOptions) -> Input:
    return _read_gis(source, options, "shapefile")


def read_geopackage(source: Source, options: InputOptions) -> Input:
    return _read_gis(source, options, "geopackage")


def _read_gis(source: Source, options: InputOptions, kind: str) -> Input:
    pyogrio = import_extra("pyogrio", "gis", f"Reading {source.name}")
    if source.path is None or source.compressed or not source.path.is_file():
        raise InputError(f"{source.name}: a {kind} cannot be piped or gzipped. Give the path of the plain file.")
    if not source.head.startswith(_SIGNATURES[kind]):  # GDAL would try every format that it knows.
        raise InputError(f"{source.name} is damaged or not a {kind}. Get a fresh copy.")
    path = source.path.resolve()
    try:
        layers = [name for name, geometry in pyogrio.list_layers(path) if geometry]
        layer = options.take("layer", layers[0] if len(layers) == 1 else None)
        if layer not in layers:
            raise InputError(f"{source.name}: choose a layer with --layer. It has: {', '.join(layers) or 'none'}.")
        about, rows = pyogrio.read_arrow(path, layer=layer)
        column = about["geometry_name"] or "wkb_geometry"
        geometries = shapely.from_wkb(np.fromiter(rows[column].to_pylist(), object), on_invalid="ignore")
    except (RuntimeError, OSError) as error:
        raise InputError(f"{source.name} cannot be read ({error}). Get a fresh copy, with all its parts.") from None
    table = arrow_table(rows.drop_columns(column)).changed(
        origin=source.name, form=_TITLES[kind], locate=lambda row: f"{source.name}, feature {row + 1}"
    )
    return features_of(geometries, about["crs"], table, options)
