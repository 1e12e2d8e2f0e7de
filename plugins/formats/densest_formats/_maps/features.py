"""Geometries with a table of properties, from GIS files, GeoPandas and shapely: points are disks, the rest shapes."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from densest import InputError
from densest.jit import Array
from densest.plugin import Input, InputOptions, Source, import_extra
from densest_formats._maps.disk_table import disks_at
from densest_formats._maps.units import MappedShapes, system_of
from densest_formats._tables.frames import arrow_table, listed_table, pandas_table
from densest_formats._tables.table import Table

_SIGNATURES = {"shapefile": b"\x00\x00\x27\x0a", "geopackage": b"SQLite format 3\x00"}


def features_of(geometries: Array, crs: Any, table: Table, options: InputOptions) -> Input:
    system = system_of(options.take("crs", crs), table.origin)
    labels, remarks = table.ids()
    shapes = MappedShapes(geometries, labels=labels, locate=table.locate)
    types = shapely.get_type_id(geometries)
    is_point = (types == shapely.GeometryType.POINT) | (
        (types == shapely.GeometryType.MULTIPOINT) & (shapely.get_num_geometries(geometries) == 1)
    )
    if shapes.n and is_point.all():
        x, y, _, _ = shapely.bounds(geometries).T
        return disks_at(x, y, system, table, options)
    shapes.crs = system.crs
    return shapes.with_columns(table.rows).with_warnings(*remarks)


def adopt_geometries(data: Any, options: InputOptions) -> Input:
    """A GeoDataFrame, a GeoSeries, or a sequence of shapely geometries."""
    if hasattr(data, "columns"):
        table = pandas_table(data.drop(columns=data.geometry.name))
    else:
        table = listed_table("the geometries", {}, len(data))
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
    table = arrow_table(rows.drop_columns(column))._replace(
        origin=source.name, locate=lambda row: f"{source.name}, feature {row + 1}"
    )
    return features_of(geometries, about["crs"], table, options)
