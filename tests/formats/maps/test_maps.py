"""Disks and shapes, in and out."""

import json
import pickle
import sys

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import densest
from densest import InputError
from support import command

TOWERS = "id,name,lon,lat,range\na,007,6.10,49.5,900\nb,=x,6.11,49.5,900\nc,far,-7,49.5,900\n"


@pytest.fixture
def file(tmp_path):
    def write(text, name="in.csv"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def written(path, suffix, *flags):
    run = command("solve", path, "-o", path.with_name(f"out{suffix}"), *flags)
    assert run.exit_code == 0, run.stderr
    return path.with_name(f"out{suffix}")


def test_text_parquet_and_frames_agree(file, tmp_path):
    frame = pd.read_csv(path := file(TOWERS))
    frame.to_parquet(tmp_path / "in.parquet")
    expected = densest.Disks([6.1, 6.11, -7], [49.5] * 3, 900, lonlat=True, labels="abc").fingerprint()
    assert {densest.read(each).fingerprint() for each in (path, frame, tmp_path / "in.parquet")} == {expected}


@pytest.mark.parametrize(
    ("text", "options", "lonlat", "radius"),
    [
        ("x,y,r\n0,0,2\n3,0,2\n", {}, False, 2),
        ("x,y\n0,0\n3,0\n", {"radius": 2}, False, 2),
        ("Latitude;Longitude;radius_km\n1,5;2;0,5\n1;2;0,5\n", {}, True, 500),
        ("e,n\n1,2\n3,4\n", {"x": "e", "y": 2, "radius": "2km", "crs": "lonlat"}, True, 2000),
        ("x,y\n1,2\n3,4\n", {"radius": "1200m", "crs": "EPSG:2263"}, False, 3937),
        ("x,y,r\n6.1,49.5,900\n6.2,49.5,900\n", {"crs": "plane"}, False, 900),
        ("source,target,lon,lat\na,b,1,2\nb,c,1,2\n", {"radius": "1mi"}, True, 1609.344),
    ],
)
def test_radii_and_units(file, text, options, lonlat, radius):
    disks = densest.read(file(text), **options)
    assert (disks.lonlat, disks.radius.tolist()) == (lonlat, pytest.approx([radius] * 2))


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        (TOWERS, {"radius": 5}, "has no unit"),
        (TOWERS, {"radius": "5parsecs"}, "unknown unit"),
        (TOWERS, {"radius": "-5m"}, "negative"),
        (TOWERS, {"weight": True}, "--weighted is for edges"),
        (TOWERS, {"x": "lat", "y": "lon"}, "Swap"),
        (TOWERS, {"crs": "EPSG:0"}, "unknown"),
        ("x,y\n1,2\n3,4\n", {"radius": "5m"}, "no known unit"),
        ("lon,lat\n1,2\n3,4\n", {}, "no radius"),
        ("x,y,r\n6.1,49.5,900\n6.2,49.5,900\n", {}, "look like degrees"),
        ("lon,lat,r\n1,2,3\n1,91,3\n", {}, "line 3: the latitude 91"),
        ("lon,lat,r\n1,2,3\n1,,3\n", {}, "line 3: the latitude is missing"),
        ("lon,lat,range_km\n1,2,3\n1,2,-3\n", {}, "line 3: the radius -3 "),
        ('{"type": "FeatureCollection", "features": [{"geometry": null}]}', {}, "feature 1: the geometry is missing"),
        ('{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1]}}', {}, "feature 1: .*malformed"),
        ('{"type": "FeatureCollection", "features": [', {}, "cut off"),
    ],
)
def test_bad_input_is_explained(file, text, options, complaint):
    with pytest.raises(InputError, match=complaint):
        densest.read(file(text), **options)


def test_edges_win_over_coordinates_with_a_warning(file):
    graph = densest.read(file("source,target,x,y\na,b,1,2\n"))
    assert (graph.kind, "--radius" in graph.warnings[-1]) == ("graph", True)


def test_repeated_ids_give_way_to_rows(file):
    disks = densest.read(file("id,x,y,r\n5,0,0,1\n5,1,0,1\n"))
    assert (list(disks.labels), "repeat" in disks.warnings[0]) == ([0, 1], True)


def test_csv_keeps_the_chosen_rows(file):
    lines = written(file(TOWERS), ".csv").read_text().splitlines()
    assert lines == TOWERS.replace("=", "'=").splitlines()[:3]


def test_an_input_with_columns_can_be_pickled(file):
    disks = densest.read(file(TOWERS))
    assert pickle.loads(pickle.dumps(disks)).fingerprint() == disks.fingerprint()


def test_a_saved_result_verifies(file):
    path = file(TOWERS)
    assert command("verify", path, written(path, ".json", "--radius", "1km")).exit_code == 0


@pytest.mark.parametrize("name", ["in.shp", "in.gpkg", "in.json"])
def test_projected_files_keep_their_system(tmp_path, name):
    points = shapely.points([(650_000, 6_470_000), (650_900, 6_470_000), (660_000, 6_470_000)])
    frame = geopandas.GeoDataFrame({"name": list("abc")}, geometry=points, crs="EPSG:3301")
    frame.to_file(tmp_path / name)
    assert densest.solve(frame, radius="0.5km").vertices == [0, 1]
    back = geopandas.read_file(written(tmp_path / name, ".geojson", "--radius", "0.5km"))
    assert (back.crs.to_epsg(), back["name"].tolist()[1:], back.area[0] > 1.5e6) == (3301, ["a", "b"], True)


def test_geometries_in_any_container():
    boxes = [shapely.box(at, 0, at + 1, 1) for at in (0, 1, 5)]
    containers = boxes, np.array(boxes), geopandas.GeoSeries(boxes), geopandas.GeoDataFrame(geometry=boxes)
    assert [densest.solve(each).vertices for each in containers] == [[0, 1]] * 4


def test_one_of_several_layers_must_be_chosen(tmp_path):
    for count, layer in enumerate(("one", "two"), 1):
        geopandas.GeoSeries([shapely.box(0, 0, 1, 1)] * count, crs=4326).to_file(tmp_path / "in.gpkg", layer=layer)
    assert densest.read(tmp_path / "in.gpkg", layer="two").n == 2
    with pytest.raises(InputError, match=r"--layer.*one, two"):
        densest.read(tmp_path / "in.gpkg")


def test_a_missing_extra_gives_the_install_command(file, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r'pip install (-e )?".*\[gis\]'):
        densest.read(file("", "in.shp"))


@pytest.mark.parametrize("kilometres", [900, 12_000, 19_000, 30_000])
@pytest.mark.parametrize(("lon", "lat"), [(179, 10), (-180, -40), (350, 0), (30, 87), (0, 90), (100, -90), (5, 81)])
def test_the_region_covers_what_the_disk_covers(file, lon, lat, kilometres):
    path = written(file(f"lon,lat,range_km\n{lon},{lat},{kilometres}\n"), ".geojson")
    region = shapely.geometry.shape(json.loads(path.read_text())["features"][0]["geometry"])
    assert region.is_valid
    assert shapely.box(-180, -90, 180, 90).covers(region)
    assert all(part.exterior.is_ccw for part in shapely.get_parts(region))
    x, y = np.random.default_rng(0).uniform((-180, -90), (180, 90), (20_000, 2)).T
    across, up, centre = np.radians(x - lon), np.radians(y), np.radians(lat)
    distance = 6371.0088 * np.arccos(np.sin(up) * np.sin(centre) + np.cos(up) * np.cos(centre) * np.cos(across))
    clear = abs(distance - kilometres) > 20
    assert (shapely.contains_xy(region, x, y) == (distance < kilometres))[clear].all()
