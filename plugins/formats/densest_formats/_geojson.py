"""GeoJSON, in and out."""

from __future__ import annotations

import json
import math
from typing import Any, BinaryIO

import numpy as np
import shapely
import shapely.geometry

from densest import Disks, InputError, Result, Shapes
from densest.plugin import Input, InputOptions, Source
from densest_formats._decoding import decode, parse_json
from densest_formats._features import features_of
from densest_formats._frames import listed_table
from densest_formats._region import disk_region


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
    table = listed_table(source.name, columns, len(records), "feature")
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


def check_mapped(data: Input) -> None:
    if not isinstance(data, Disks | Shapes):
        raise InputError(f"GeoJSON needs disks or shapes, not this {data.describe()}. Write .csv or .json instead.")


def write_geojson(result: Result, stream: BinaryIO) -> None:
    data, chosen = result.input, result.indices
    if not isinstance(data, Disks | Shapes):
        raise InputError("GeoJSON needs a result that was just solved on disks or shapes. Write .csv or .json instead.")
    chosen = np.empty(0, np.int64) if chosen is None else chosen
    if isinstance(data, Disks):
        geometries = shapely.points(data.x[chosen], data.y[chosen])
        region = disk_region(data.x[chosen], data.y[chosen], data.radius[chosen], data.lonlat)
    else:
        geometries = data.geometries[chosen]
        region = shapely.union_all(geometries)
    columns = data.columns_of(chosen)
    summary = {"densest": "region", "density": result.density, "size": result.size, "status": result.status}
    # The region comes first, so that a map draws it underneath.
    features = [_feature(shapely.reverse(shapely.normalize(region)), summary, id="region")] if len(chosen) else []
    for row, (label, geometry) in enumerate(zip(data.labels_of(chosen), geometries, strict=True)):
        properties = {name: cells[row] for name, cells in columns}
        features.append(_feature(geometry, properties, id=label if isinstance(label, int) else str(label)))
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if crs := getattr(data, "crs", None):
        head["crs"] = {"type": "name", "properties": {"name": crs}}
    stream.write(json.dumps({**head, "features": features}, default=str).encode() + b"\n")


def _feature(geometry: Any, properties: dict[str, Any], **members: Any) -> dict[str, Any]:
    mapping = None if geometry.is_empty else shapely.geometry.mapping(geometry)
    return {"type": "Feature", **members, "properties": _plain(properties), "geometry": mapping}


def _plain(value: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
