"""GeoJSON as disks or shapes."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
import shapely.geometry

from densest import InputError
from densest.plugin import Input, InputOptions, Source
from densest_formats._maps.features import features_of
from densest_formats._tables.frames import listed_table
from densest_formats._text.decoding import decode, parse_json


def read_geojson(source: Source, options: InputOptions) -> Input:
    text = decode(source, options.take("encoding"))
    document = parse_json(source.name, text)
    features = _features(document, source.name)
    geometries, records = np.empty(len(features), object), []
    for row, feature in enumerate(features):
        try:
            geometry, record = feature["geometry"], {**(feature.get("properties") or {})}
            geometries[row] = None if geometry is None else shapely.geometry.shape(geometry)
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, shapely.errors.ShapelyError):
            raise InputError(
                f"{source.name}, feature {row + 1}: its geometry or properties are malformed. Correct or drop it."
            ) from None
        records.append({"id": feature["id"], **record} if "id" in feature else record)
    names = dict.fromkeys(name for record in records for name in record)
    columns = {name: [record.get(name) for record in records] for name in names}
    table = listed_table(source.name, columns, len(records), "feature").changed(form="GeoJSON")
    return features_of(geometries, _crs(document), table, options).with_warnings(*text.warnings)


def _features(document: Any, origin: str) -> list[Any]:
    match document:
        case {"features": list(features)}:
            return features
        case {"type": "Feature"}:
            return [document]
        case {"type": "GeometryCollection", "geometries": list(geometries)}:
            return [{"geometry": geometry} for geometry in geometries]
        case {"type": _, "coordinates": _}:
            return [{"geometry": document}]
    raise InputError(f"{origin} is JSON but not GeoJSON. Give a FeatureCollection.")


def _crs(document: dict[str, Any]) -> str:
    """The `crs` member of GeoJSON before RFC 7946."""
    match document.get("crs"):
        case None:
            return "lonlat"
        case {"properties": {"name": name}}:
            return str(name)
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    return str(document["crs"])
