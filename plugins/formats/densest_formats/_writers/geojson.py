"""Chosen disks or shapes as GeoJSON, under the region that they cover."""

from __future__ import annotations

import json
import math
from typing import Any, BinaryIO

import numpy as np
import shapely
import shapely.geometry
import shapely.ops

from densest import Disks, InputError, Result, Shapes
from densest.plugin import Input
from densest_formats._writers.disk_region import disk_region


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
    labels, region_id = data.labels_of(chosen), "region"
    while region_id in labels:
        region_id = f"_{region_id}"
    features = [_feature(shapely.reverse(shapely.normalize(region)), summary, id=region_id)] if len(chosen) else []
    for row, (label, geometry) in enumerate(zip(labels, geometries, strict=True)):
        properties = {name: cells[row] for name, cells in columns}
        features.append(_feature(geometry, properties, id=label if isinstance(label, int) else str(label)))
    head: dict[str, Any] = {"type": "FeatureCollection"}
    if crs := getattr(data, "crs", None):
        head["crs"] = {"type": "name", "properties": {"name": crs}}
    stream.write(json.dumps({**head, "features": features}, default=str).encode() + b"\n")


def _feature(geometry: Any, properties: dict[str, Any], **members: Any) -> dict[str, Any]:
    """Outer rings run anticlockwise and holes clockwise, as RFC 7946 asks."""
    mapping = None if geometry.is_empty else shapely.geometry.mapping(shapely.ops.orient(geometry))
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
