"""`near`, `inside` and `window`, against brute force."""

import json
import pickle

import geopandas
import numpy as np
import pyproj
import pytest
import rtree.index
import shapely

import densest
from densest import Disks, InputError, Shapes

SPHERE = pyproj.Geod(a=Disks.EARTH_RADIUS, b=Disks.EARTH_RADIUS)
SPOTS = [(6, 49), (179.5, -17), (-180, 60), (40, 88), (-100, -89), (359, 0)]


def kept(data, **options):
    return list(densest.read(data, **options).labels)


def scattered(x, y, count=200, seed=0):
    """Disks up to 900 km from a point, with longitudes written either way."""
    random = np.random.default_rng(seed)
    east, north, _ = SPHERE.fwd([x] * count, [y] * count, random.uniform(0, 360, count), random.uniform(0, 9e5, count))
    east = np.where(random.random(count) < 0.3, np.array(east) % 360, east)
    return Disks(east, north, random.uniform(0, 1.5e5, count), lonlat=True)


def metres(x, y, points):
    return SPHERE.inv(np.full(len(points), x), np.full(len(points), y), *points.T)[2]


def metres_to(x, y, shape):
    """To within the 600 m or so between the points that stand for its outline."""
    if any(shapely.intersects_xy(shape, x + turn, y) for turn in (-720, -360, 0, 360, 720)):
        return 0
    return metres(x, y, shapely.get_coordinates(shapely.segmentize(shape, 0.01))).min()


def triangles(disks):
    corners = np.array([disks.x, disks.y]).T[:, None] + np.random.default_rng(1).uniform(-2, 2, (disks.n, 3, 2))
    corners[..., 1] = corners[..., 1].clip(-90, 90)
    return Shapes(geopandas.GeoSeries(shapely.polygons(corners), crs=4326))


def assert_kept(found, gaps):
    gaps = np.array(gaps)
    assert set(np.flatnonzero(gaps <= 0)) <= set(found) <= set(np.flatnonzero(gaps <= 600))
    assert 0 < len(found) < len(gaps)


def write(path, geometry):
    path.write_text(shapely.to_geojson(geometry))
    return path


@pytest.mark.parametrize(("x", "y"), SPOTS)
def test_disks_near_a_point(x, y):
    disks = scattered(x, y)
    gaps = metres(x, y, np.array([disks.x, disks.y]).T) - disks.radius
    for km in (0, 300, 30_000):
        assert kept(disks, near=(x, y), within=f"{km}km") == np.flatnonzero(gaps <= 1000 * km).tolist()


@pytest.mark.parametrize(("x", "y"), SPOTS)
def test_shapes_near_a_point(x, y):
    shapes = triangles(scattered(x, y, 60))
    gaps = [metres_to(x, y, shape) - 300_000 for shape in shapes.geometries]
    assert_kept(kept(shapes, near=(x, y), within="300km"), gaps)


@pytest.mark.parametrize(("x", "y"), SPOTS)
def test_disks_and_shapes_inside_a_region(x, y):
    region = shapely.box(x - 3, max(y - 3, -90), x + 3, min(y + 3, 90)) - shapely.Point(x + 1, y).buffer(1, 10)
    disks = scattered(x, y, 60)
    gaps = [metres_to(*centre, region) - radius for *centre, radius in zip(disks.x, disks.y, disks.radius, strict=True)]
    assert_kept(kept(disks, inside=region), gaps)
    shapes = triangles(disks)
    meets = sum(
        shapely.affinity.translate(region, turn).intersects(shapes.geometries.copy()) for turn in (-360, 0, 360)
    )
    meets += (abs(y) + 3 >= 90) & (abs(shapely.bounds(shapes.geometries.copy())[:, 1::2]).max(axis=1) == 90)
    assert kept(shapes, inside=region) == np.flatnonzero(meets).tolist()


def test_a_side_follows_its_parallel_to_the_centimetre():
    degree = Disks.EARTH_RADIUS * np.pi / 180
    disks = Disks([7, 7], [61, 61], [degree - 0.01, degree], lonlat=True)
    assert kept(disks, inside=shapely.box(-50, 0, 50, 60)) == [1]


def test_in_the_plane():
    random = np.random.default_rng(0)
    x, y, radius = random.integers(0, 30, 300), random.integers(0, 30, 300), random.integers(0, 4, 300)
    disks, squares = Disks(x, y, radius), Shapes(shapely.box(x, y, x + radius + 1, y + radius + 1))
    assert (
        kept(disks, near="9,9", within=5) == np.flatnonzero((x - 9) ** 2 + (y - 9) ** 2 <= (radius + 5) ** 2).tolist()
    )
    across, up = np.clip(9, x, x + radius + 1) - 9, np.clip(9, y, y + radius + 1) - 9
    assert kept(squares, near="9,9", within=5) == np.flatnonzero(across**2 + up**2 <= 25).tolist()
    meets = (x.clip(5, 12) - x) ** 2 + (y.clip(5, 12) - y) ** 2 <= radius**2
    assert kept(disks, inside=shapely.box(5, 5, 12, 12)) == np.flatnonzero(meets).tolist()
    meets = (x <= 12) & (y <= 12) & (x + radius >= 4) & (y + radius >= 4)
    assert kept(squares, inside=shapely.box(5, 5, 12, 12)) == np.flatnonzero(meets).tolist()
    assert squares.inside_box(5, 5, 12, 12).tolist() == np.flatnonzero(meets).tolist()


@pytest.mark.parametrize(("west", "east"), [(178, -178), (178, 182), (-180, 180), (-185, -179), (0, 720), (179, 179)])
def test_a_window_keeps_centres(west, east):
    disks = scattered(179.5, -17)
    across = (disks.x - west) % 360 <= (east - west if east >= west else east - west + 360)
    assert (
        disks.inside_box(west, -20, east, -15).tolist()
        == np.flatnonzero(across & (abs(disks.y + 17.5) <= 2.5)).tolist()
    )


def test_a_window_on_shapes_crosses_180():
    boxes = [shapely.box(x, 0, x + 1, 1) for x in (175, -175, 0)] + [shapely.Polygon()]
    assert Shapes(geopandas.GeoSeries(boxes, crs=4326)).inside_box(170, 0, -170, 1).tolist() == [0, 1]
    with pytest.raises(InputError, match="west is beyond east"):
        Shapes(boxes).inside_box(170, 0, -170, 1)


@pytest.mark.parametrize(("x", "y", "crs"), [(25, 58, 3301), (179.5, -17, 3460), (0, -89, 3031), (-74, 41, 2263)])
def test_regions_in_other_systems(x, y, crs, tmp_path):
    disks = scattered(x, y)
    points = geopandas.GeoSeries.from_xy((disks.x + 180) % 360 - 180, disks.y, crs=4326)
    flat, centre = points.to_crs(crs), geopandas.GeoSeries.from_xy([x], [y], crs=4326).to_crs(crs)
    unit = flat.crs.axis_info[0].unit_conversion_factor
    close = np.flatnonzero(flat.distance(centre[0]) * unit <= 400_000).tolist()
    assert kept(flat, radius="100km", near=centre[0], within="300km") == close
    ring = centre.buffer(5e5 / unit, 1).difference(centre.buffer(2e5 / unit, 1))
    ring.to_file(tmp_path / "ring.gpkg")
    inside = np.flatnonzero(flat.intersects(ring[0])).tolist()
    assert kept(points, radius="0m", inside=ring) == kept(points, radius="0m", inside=tmp_path / "ring.gpkg") == inside
    gaps = flat.distance(ring[0]) * unit - 50_000
    wide = set(kept(points, radius="50km", inside=ring))
    assert set(np.flatnonzero(gaps < -3000)) <= wide <= set(np.flatnonzero(gaps < 3000))
    for box in (shapely.box(x - 3, max(y - 3, -90), x + 3, y + 3), shapely.box(-180, -90, 180, y)):
        inside = np.flatnonzero(sum(shapely.intersects_xy(box, disks.x + turn, disks.y) for turn in (-360, 0, 360)))
        assert kept(flat, radius="0m", inside=write(tmp_path / "box.geojson", box)) == inside.tolist() != []


def test_a_stretched_map_and_a_long_side_are_pointed_out():
    points = geopandas.GeoSeries.from_xy([10], [60], crs=4326)
    flat = points.to_crs(3857)
    assert "2.00 times" in densest.read(flat, radius="1m", near=flat[0], within="1km").warnings[-1]
    assert "long way round" in densest.read(points, radius="1m", inside=shapely.box(170, 0, -170, 70)).warnings[-1]


def test_one_index_serves_every_query_and_survives_pickling(monkeypatch):
    built, build = [], rtree.index.Index
    monkeypatch.setattr(rtree.index, "Index", lambda *arguments: built.append(1) or build(*arguments))
    disks = densest.read(Disks([0, 1, 50, 51], [0, 0, 0, 0], 1, labels="abcd"))
    assert densest.solve(disks, near=(50, 0), within=1).vertices == ["c", "d"]
    assert densest.solve(disks, inside=shapely.box(0, 0, 1, 1)).vertices == ["a", "b"]
    assert (disks.inside_box(0, 0, 50, 0).tolist(), len(built)) == ([0, 1, 2], 1)
    assert kept(pickle.loads(pickle.dumps(disks)), near=(50, 0), within=1) == ["c", "d"]
    assert kept(disks.subset(np.array([2, 3])), near=(50, 0), within=1) == ["c", "d"]


@pytest.fixture
def towers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "east.geojson", shapely.box(19, 9, 21, 11))
    (tmp_path / "towers.csv").write_text("lon,lat,radius_m\n" + "6,49,100\n" * 3 + "20,10,100\n" * 2)
    return tmp_path / "towers.csv"


@pytest.mark.parametrize(
    "options",
    [
        {"near": "20,10", "within": "1km"},
        {"inside": "east.geojson"},
        {"inside": shapely.box(19, 9, 21, 11)},
        {"inside": json.loads(shapely.to_geojson(shapely.box(19, 9, 21, 11))), "near": (0, 0), "within": "9000km"},
    ],
)
def test_a_saved_result_verifies(towers, options):
    result = densest.solve(towers, **options)
    assert result.vertices == [3, 4]
    result.save("result.json")
    for data in (towers, densest.read(towers), result.input):
        assert densest.verify(data, "result.json", verify="rtree").proven


def test_nothing_there(towers):
    assert "longitude comes first" in " ".join(densest.solve(towers, near=(49, 6), within="1km").warnings)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"near": "6,49"}, "go together"),
        ({"within": "1km"}, "go together"),
        ({"near": "Paris", "within": "1km"}, "two numbers"),
        ({"near": "6,149", "within": "1km"}, "not on the globe"),
        ({"near": "6,49", "within": 5}, "has no unit"),
        ({"near": "6,49", "within": "-5km"}, "--within -5km is negative"),
        ({"near": "6,49", "within": "5km", "crs": "plane", "radius": 1}, "no known unit"),
        ({"inside": "missing.geojson"}, "missing.geojson"),
        ({"inside": "towers.csv"}, "holds a set of 5 disks"),
        ({"inside": 5}, "a file of shapes"),
        ({"inside": shapely.Polygon()}, "is empty"),
        ({"inside": shapely.box(0, 0, 6e5, 6e6)}, "not in longitude and latitude"),
    ],
)
def test_bad_options(towers, options, said):
    with pytest.raises(InputError, match=said):
        densest.solve(towers, **options)


def test_a_graph_has_no_places():
    with pytest.raises(InputError, match="--near needs disks or shapes"):
        densest.solve([(1, 2)], near=(0, 0), within=1)


def test_a_pipeline_finds_its_region_and_sees_it_change(towers, monkeypatch):
    folder = towers.parent
    steps = '{use = "read", path = "towers.csv"}, {use = "inside", inside = "east.geojson"}, {use = "solve"}'
    (folder / "p.toml").write_text(f"version = 1\nsteps = [{steps}]")
    monkeypatch.chdir(folder.parent)
    for box, vertices in ((shapely.box(19, 9, 21, 11), [3, 4]), (shapely.box(5, 48, 7, 50), [0, 1, 2])):
        write(folder / "east.geojson", box)
        densest.run(folder / "p.toml")
        (saved,) = (folder / "p-results").glob("*.json")
        assert densest.Result.load(saved).vertices == vertices
        assert densest.verify(towers, saved).proven


def test_a_sweep_builds_one_index(towers, monkeypatch):
    built, build = [], rtree.index.Index
    monkeypatch.setattr(rtree.index, "Index", lambda *arguments: built.append(1) or build(*arguments))
    sweep = {"use": "near", "within": "1km", "sweep": {"near": [[6, 49], [20, 10]]}}
    steps = [{"use": "read", "path": "towers.csv"}, sweep, {"use": "solve"}]
    densest.run({"version": 1, "output": "out", "workers": 1, "steps": steps})
    assert sorted(densest.Result.load(path).size for path in towers.parent.glob("out/*.json")) == [2, 3]
    assert len(built) == 1
