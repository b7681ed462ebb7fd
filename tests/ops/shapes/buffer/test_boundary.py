"""The boundary of a buffer is at the distance, as pyproj finds it."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import LineString, MultiPoint, Point, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import buffer, distance
from tests.helpers.buffers import SHAPES, check, placed
from tests.helpers.figures import ACROSS, CAP, FLIGHT, HOLED, on_the_map
from tests.helpers.geodata import countries, edges_of
from tests.helpers.pairs import points

GEOD = pyproj.Geod(ellps="WGS84")


def shore_points(region):
    """Vertices and the middles of edges, off the frame of the map."""
    edges = edges_of(shapely.get_rings(shapely.get_parts(region)))
    xy = shapely.get_coordinates(edges).reshape(-1, 2, 2)
    xy = xy[(np.abs(xy) < [180, 90]).any(axis=1).all(axis=1)]
    middles = geo.interpolate(*xy[:, 0, ::-1].T, *xy[:, 1, ::-1].T, 0.5)
    return shapely.points(np.concatenate([xy[:, 0], xy.mean(axis=1), np.transpose(middles[::-1])]))


@pytest.mark.sweep(16)
@pytest.mark.parametrize("share", [0.03, 0.12, 0.65, 5, -0.03, -0.12, -0.5, -0.9])
@pytest.mark.parametrize("name", SHAPES)
def test_small_shapes(name, share):
    shape = placed(name, 11, 48, 0.001)
    if share > 0 or shape.area:
        check(shape, share * 111)
    else:
        assert buffer(shape, share * 111).is_empty


@pytest.mark.sweep(12)
@pytest.mark.parametrize("name", ["triangle", "horseshoe", "holes", "there and back"])
@pytest.mark.parametrize(
    ("lon", "lat", "degrees", "distance"),
    [
        (0, 0, 1e-6, 0.05),  # tiny
        (0, 0, 1e-6, 0.08),
        (0, 0, 3, 9.4e5),  # either side of the widest arc whose chords stay whole
        (0, 0, 3, 9.7e5),
        (0, -60, 5, 5e4),
        (0, -60, 5, -5e4),
        (179, 0, 1, 3e4),  # touching the antimeridian
        (179, 0, 1, -1e4),
        (-178.9, 0, 1, 3e4),
        (0, 88.7, 0.1, 2e3),  # either side of 89 degrees
        (0, 88.95, 0.1, 2e3),
        (0, 88.95, 0.1, -1e3),
        (0, 89.7, 0.01, 2e3),  # and of the nearest to a pole that a chart serves
        (0, 89.7, 0.01, 6e3),
        (0, -88, 0.5, 3e5),  # over a pole
    ],
)
def test_both_sides_of_each_change_of_method(name, lon, lat, degrees, distance):
    if distance > 0 or SHAPES[name].area:
        check(placed(name, lon, lat, degrees), distance, samples=60)


@pytest.mark.parametrize("f", [0, 1 / 170, 0.2, -0.2])
def test_other_ellipsoids(f):
    for size in 2e4, -2e4:
        check(placed("horseshoe", 20, 40, 2), size, geo.Ellipsoid(3.4e6, f), 60)


@pytest.mark.parametrize("metres", [10, 1e5, 3e6, 1.2e7, 1.9e7])
@pytest.mark.parametrize(
    "centre", [(10, 50), (179.99999, -20), (-180, 0), (30, 89.5), (0, 90), (77, -80)]
)
def test_a_range_ring(centre, metres):
    ring = buffer(Point(centre), metres)
    assert on_the_map(ring)
    lon, lat = shapely.get_coordinates(ring).T
    reached = GEOD.inv(np.full(len(lon), centre[0]), np.full(len(lon), centre[1]), lon, lat)[2]
    real = np.abs(lat) < 90
    assert np.abs(reached[real] - metres).max() < 1e-5
    lat, lon = points(np.random.default_rng(0), 500)
    truth = geo.distance(lat, lon, *centre[::-1]) / metres
    clear = np.abs(truth - 1) > 0.02
    assert np.array_equal(shapely.contains_xy(ring, lon, lat)[clear], truth[clear] < 1)
    assert ring.covers(Point(centre))


@pytest.mark.parametrize(
    ("geometry", "metres"),
    [
        (FLIGHT, 2e4),
        (FLIGHT, 2e6),
        (FLIGHT, 7e6),
        (LineString([(0, 80), (179, 85), (100, 70)]), 3e5),
        (LineString([(24.9, 60.1), (24.91, 60.1), (24.91, 60.1), (24.9, 60.11)]), 25),
        (MultiPoint([(179, 60), (-179, 61)]), 2e5),
        (HOLED, 1e5),
        (HOLED, -1e5),
        (ACROSS, 5e4),
        (ACROSS, -5e4),
        (CAP, 2e5),
        (CAP, -2e5),
    ],
)
def test_a_boundary_is_at_the_distance(geometry, metres):
    region = buffer(geometry, metres)
    assert on_the_map(region)
    source = geometry if metres > 0 else geometry.boundary
    assert np.abs(distance(shore_points(region), source) / abs(metres) - 1).max() < 0.002
    # Probes anywhere on the globe, and as many within twice the distance of the vertices.
    rng, vertices = np.random.default_rng(0), shapely.get_coordinates(source)
    x, y = vertices[rng.integers(len(vertices), size=1000)].T
    near = GEOD.fwd(x, y, rng.uniform(0, 360, 1000), rng.uniform(0, 2 * abs(metres), 1000))
    lat, lon = np.hstack([points(rng, 1000), near[1::-1]])
    gaps = distance(shapely.points(lon, lat), source) / abs(metres)
    within = (
        gaps < 1 if metres > 0 else (gaps > 1) & (distance(shapely.points(lon, lat), geometry) == 0)
    )
    clear = np.abs(gaps - 1) > 0.002
    assert min(within[clear].sum(), (~within[clear]).sum()) >= 10
    assert np.array_equal(shapely.contains_xy(region, lon, lat)[clear], within[clear])


def test_real_countries_grow():
    chosen = countries().set_index("name").geometry[["Fiji", "Sudan", "Lesotho"]]
    grown = buffer(chosen, 50, unit="km")
    assert (type(grown), grown.crs, [*grown.index]) == (
        geopandas.GeoSeries,
        chosen.crs,
        [*chosen.index],
    )
    for before, after in zip(chosen, grown, strict=True):
        assert np.abs(distance(shore_points(after), before) / 50_000 - 1).max() < 0.002


@pytest.mark.parametrize("quad_segs", [1, 4, 16, 64])
@pytest.mark.parametrize("name", ["box", "star", "segment", "closed line"])
def test_a_small_buffer_has_about_as_many_vertices_as_shapely_gives(name, quad_segs):
    ours = buffer(placed(name, 11, 48, 0.001), 50, quad_segs)
    theirs = shapely.buffer(SHAPES[name], 50 / 111, quad_segs=quad_segs)
    assert shapely.get_num_coordinates(ours) <= 1.3 * shapely.get_num_coordinates(theirs)


@pytest.mark.parametrize("workers", [1, 2])
def test_a_shape_has_the_same_buffer_in_any_company(workers):
    shapes = [placed(name, lon, 10, 0.01) for name in SHAPES for lon in (0, 179.989)]
    shapes += [
        None,
        Polygon(),
        Polygon([(0, 0), (0.01, 0.01), (0.01, 0), (0, 0.01)]),
        box(0, 0, 0, 1e-3),
    ]
    distances = np.resize([200, -100, 0, 700, np.nan], 8 * len(shapes))
    together = buffer(shapes * 8, distances, workers=workers)
    alone = [*map(buffer, shapes * 8, distances)]
    assert shapely.to_wkb(together).tolist() == shapely.to_wkb(alone).tolist()


@pytest.mark.parametrize("centre", [(0, 0), (180, 30), (50, -89.9)])
@pytest.mark.parametrize(
    ("body", "km"),
    [
        (geo.Ellipsoid(60268e3, 0.098), 172_400),
        (geo.WGS84, 19_990),
        (geo.Ellipsoid(6e6, -0.1), 18_500),
    ],
)
def test_a_circle_that_almost_reaches_the_antipode(body, km, centre):
    circle = buffer(Point(centre), km, ellipsoid=body, unit="km")
    rng, spread = np.random.default_rng(0), abs(body.f) * body.a * 3
    lat, lon, _ = geo.direct(
        -centre[1], centre[0] + 180, *rng.uniform(0, [[360], [spread]], (2, 2000)), ellipsoid=body
    )
    truth = pyproj.Geod(a=body.a, f=body.f).inv(*np.broadcast_arrays(*centre, lon, lat))[2] / 1e3
    clear = np.abs(truth / km - 1) > 2e-4
    assert circle.is_valid
    assert (truth[clear] > km).any()
    assert np.array_equal(shapely.intersects_xy(circle, lon, lat)[clear], truth[clear] < km)
