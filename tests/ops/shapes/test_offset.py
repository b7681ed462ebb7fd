"""Buffers against distances that pyproj finds, by bisection along each edge."""

import numpy as np
import pytest
import shapely
from pyproj import Geod
from shapely import LineString, MultiLineString, MultiPoint, MultiPolygon, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import buffer
from tests.helpers.support import extra_megabytes, needs_proc

ALLOWED = 0.002


def from_outline(geometry, lon, lat, geod):
    """The distance from each of these points to the geometry's lines, rings and points."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    lines = [line for part in parts for line in (*shapely.get_rings(part),) or [part]]
    lines = [np.tile(xy, (1 + (len(xy) == 1), 1)) for xy in map(shapely.get_coordinates, lines)]
    x1, y1, x2, y2 = np.concatenate([np.hstack([xy[:-1], xy[1:]]) for xy in lines]).T
    azimuth, _, length = geod.inv(x1, y1, x2, y2)
    # Only an edge whose start is near enough can hold the nearest point.
    from_starts = geod.inv(*np.broadcast_arrays(lon[:, None], lat[:, None], x1, y1))[2]
    point, edge = np.nonzero(from_starts - length <= from_starts.min(axis=1, keepdims=True))
    low, high = 0 * length[edge], length[edge]
    for _ in range(26):
        x, y, back = geod.fwd(x1[edge], y1[edge], azimuth[edge], middle := (low + high) / 2)
        towards, _, distance = geod.inv(x, y, lon[point], lat[point])
        past = np.cos(np.radians(towards - back)) > 0
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    found = np.full(len(lon), np.inf)
    np.minimum.at(found, point, distance)
    return found


def check(geometry, distance, body=geo.WGS84, samples=150):
    """Its boundary is at the distance, and it holds just the points that it should."""
    geod, rng = Geod(a=body.a, f=body.f), np.random.default_rng(0)
    found, size = buffer(geometry, distance, ellipsoid=body), abs(distance)
    assert found.is_valid
    assert found.geom_type in ("Polygon", "MultiPolygon")
    if not found.is_empty:
        assert np.abs(found.bounds[::2]).max() <= 180
        edge = shapely.line_interpolate_point(found.boundary, rng.random(samples), normalized=True)
        xy = np.vstack(
            [shapely.get_coordinates(edge), rng.choice(shapely.get_coordinates(found), 50)]
        )
        lon, lat = xy[(np.abs(xy) < [180, 90]).all(axis=1)].T
        assert np.abs(from_outline(geometry, lon, lat, geod) / size - 1).max() < ALLOWED

    lon, lat = rng.choice(shapely.get_coordinates(geometry), samples).T
    lon, lat, _ = geod.fwd(
        lon, lat, rng.uniform(0, 360, samples), rng.uniform(0, 3 * size, samples)
    )
    reach = from_outline(geometry, lon, lat, geod) / size
    dense = geo.shapes.densify(geometry, 20_000, ellipsoid=body)
    inside = shapely.contains_xy(dense, lon, lat) & (shapely.area(dense) > 0)
    expected = (reach < 1) | inside if distance > 0 else (reach > 1) & inside
    clear = np.abs(reach - 1) > ALLOWED
    assert (shapely.intersects_xy(found, lon, lat) == expected)[clear].all()
    return found


def star(n, seed):
    radii, turn = np.random.default_rng(seed).uniform(0.3, 1, n), np.arange(n) * 2 * np.pi / n
    return Polygon(np.column_stack([radii * np.cos(turn), radii * np.sin(turn)]))


SHAPES = {
    "box": box(-1, -0.6, 1, 0.6),
    "clockwise": box(-1, -0.6, 1, 0.6, ccw=False),
    "triangle": Polygon([(-1, -0.6), (1, -0.6), (0, 1.13)]),
    "sliver": Polygon([(-1, 0), (1, 0), (0, 0.01)]),
    "repeats": Polygon([(-1, -1), (-1, -1), (0, -1), (1, -1), (1, 1), (1, 1), (-1, 1)]),
    "dumbbell": box(-1, -0.4, -0.2, 0.4) | box(0.2, -0.4, 1, 0.4) | box(-1, -0.05, 1, 0.05),
    "horseshoe": box(-1, -1, 1, 1) - box(-0.7, -0.7, 0.7, 0.7) - box(-0.05, 0, 0.05, 1),
    "holes": box(-1, -1, 1, 1)
    - box(-0.8, -0.8, 0, 0.8)
    - Polygon([(0.3, 0), (0.7, 0), (0.5, 0.3)]),
    "star": star(12, 0),
    "intricate": star(120, 1),
    "parts": MultiPolygon([box(-1, -1, -0.1, 1), box(0.1, -1, 1, 0)]),
    "segment": LineString([(-1, 0), (1, 0.2)]),
    "there and back": LineString([(-1, 0), (1, 0), (-1, 0)]),
    "closed line": star(7, 2).exterior,
    "walk": LineString(
        np.random.default_rng(3).normal(0, 0.08, (90, 2)).cumsum(axis=0).clip(-1, 1)
    ),
    "no length": MultiLineString([[(0, 0), (0, 0)], [(0.5, 0), (1, 1)]]),
    "points": MultiPoint([(0, 0), (0.3, 0), (1, 1)]),
}


def placed(name, lon, lat, degrees):
    """With a unit of that many degrees of latitude, and about as far across."""
    scale = [degrees / np.cos(np.radians(lat)), degrees]
    return shapely.transform(SHAPES[name], lambda xy: xy * scale + [lon, lat])


@pytest.mark.parametrize("share", [0.03, 0.12, 0.65, 5, -0.03, -0.12, -0.5, -0.9])
@pytest.mark.parametrize("name", SHAPES)
def test_small_shapes(name, share):
    shape = placed(name, 11, 48, 0.001)
    if share > 0 or shape.area:
        check(shape, share * 111)
    else:
        assert buffer(shape, share * 111).is_empty


@pytest.mark.parametrize("name", ["triangle", "horseshoe", "holes", "there and back"])
@pytest.mark.parametrize(
    ("lon", "lat", "degrees", "distance"),
    [
        (0, 0, 1e-6, 0.05),  # tiny
        (0, 0, 1e-6, 0.08),
        (0, 0, 3, 9.4e5),  # either side of the widest offset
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
    for distance in 2e4, -2e4:
        check(placed("horseshoe", 20, 40, 2), distance, geo.Ellipsoid(3.4e6, f), 60)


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


@pytest.mark.parametrize("quad_segs", [1, 4, 16, 64])
@pytest.mark.parametrize("name", ["box", "star", "segment", "closed line"])
def test_a_small_buffer_has_about_as_many_vertices_as_shapely_gives(name, quad_segs):
    ours = buffer(placed(name, 11, 48, 0.001), 50, quad_segs)
    theirs = shapely.buffer(SHAPES[name], 50 / 111, quad_segs=quad_segs)
    assert shapely.get_num_coordinates(ours) <= 1.3 * shapely.get_num_coordinates(theirs)


@pytest.mark.parametrize("distance", [100, 1000, 4e6, -1000, -2e6])
def test_a_cap_stays_a_box(distance):
    north = Geod(ellps="WGS84").fwd(0, -60, 0, distance)[1]
    found = buffer(box(-180, -90, 180, -60), distance)
    assert found.equals_exact(box(-180, -90, 180, north), 1e-12)


def test_a_zone_stops_at_the_poles_and_can_vanish():
    zone = box(-180, 70, 180, 80)
    assert buffer(zone, 2e6).bounds[3] == 90
    assert buffer(zone, 3e7).bounds == (-180, -90, 180, 90)
    assert buffer(zone, -6e5).is_empty
    assert buffer(box(-180, -90, 180, -60), -4e6).is_empty
    assert buffer(box(-180, -90, 180, 90), -1e6).bounds == (-180, -90, 180, 90)


@needs_proc
def test_a_coast_round_a_pole_takes_little_memory():
    setup = """import shapely
lon = np.linspace(-180, 180, 600)
coast = np.column_stack([lon, -70 + np.sin(np.radians(40 * lon))])
land = shapely.Polygon([*coast, (180, -90), (-180, -90)])"""
    assert extra_megabytes(setup, "geo.shapes.buffer(land, 1000)") < 100


@pytest.mark.parametrize("distance", [0.7, -0.3, 30])
@pytest.mark.parametrize("name", ["triangle", "star", "holes"])
def test_a_polygon_a_few_metres_across_on_a_pole(name, distance):
    def to_the_pole(xy):
        x, y = xy.T + 0.01
        return np.column_stack([np.degrees(np.arctan2(y, x)), 90 - 1e-4 * np.hypot(x, y)])

    shape = shapely.transform(SHAPES[name], to_the_pole)
    outline = buffer(shape, distance).boundary
    along = shapely.line_interpolate_point(outline, np.linspace(0, 1, 300), normalized=True)
    xy = shapely.get_coordinates(along)
    lon, lat = xy[(np.abs(xy) < [180, 90]).all(axis=1)].T
    found = from_outline(shape, lon, lat, Geod(ellps="WGS84"))
    assert np.abs(found / abs(distance) - 1).max() < ALLOWED


@pytest.mark.parametrize("distance", [-0.3, 0.2])
def test_an_intricate_polygon_across_the_antimeridian_has_no_cracks(distance):
    shape = shapely.transform(star(60, 1520), lambda xy: np.add(xy * 1.6e-5, (180, 0)))
    xy = shapely.get_coordinates(buffer(shape, distance))
    lon, lat = xy[np.abs(xy[:, 0]) < 180].T
    found = from_outline(shape, lon, lat, Geod(ellps="WGS84"))
    assert np.abs(found / abs(distance) - 1).max() < ALLOWED


@pytest.mark.parametrize("ring", [[(1, 1)] * 4, [(1, 1), (1.1, 1), (1, 1), (1, 1)]])
def test_a_polygon_with_no_area_shrinks_to_nothing(ring):
    assert buffer(Polygon(ring), -1000).is_empty
    assert shapely.is_empty(buffer([Polygon(ring)] * 2, -1000, join_style="mitre")).all()


def test_a_line_from_pole_to_pole_needs_no_more_points_than_its_two_halves():
    whole, halves = LineString([(0, -90), (0, 90)]), LineString([(0, -90), (0, 0), (0, 90)])
    counts = shapely.get_num_coordinates(buffer([whole, halves], 1e4))
    assert counts[0] < 1.1 * counts[1]


@pytest.mark.parametrize("second", [box(3, 3, 7, 7), box(2, 2, 4, 4), box(5, 1, 8, 5)])
def test_holes_that_overlap_nest_or_touch_are_read_as_distance_reads_them(second):
    flat = Polygon(box(0, 0, 9, 9).exterior, [box(1, 1, 5, 5).exterior, second.exterior])
    shape = shapely.transform(flat, lambda xy: xy / 1000)
    probes = shapely.points(np.mgrid[0:9:0.5, 0:9:0.5].reshape(2, -1).T / 1000)
    assert (buffer(shape, 5).contains(probes) == (geo.shapes.distance(shape, probes) < 5)).all()


@pytest.mark.parametrize("laps", [1, 2])
def test_a_line_round_a_small_triangle_keeps_its_hole(laps):
    rng = np.random.default_rng(0)
    corners = rng.normal(0, 2e-5, (2000, 3, 2)) + rng.uniform((100, -20), (179, 20), (2000, 1, 2))
    again = [corners, corners[:, :1], (corners[:, :1] + corners[:, 1:2]) / 2] if laps > 1 else []
    lines = shapely.linestrings(np.concatenate([corners, *again, corners[:, :1]], axis=1))
    middles = shapely.points(corners.mean(axis=1))
    outside = shapely.distance(lines, middles) > 1e-6  # which is over 10 cm
    assert outside.sum() > 1500
    assert not shapely.contains(buffer(lines, 0.08), middles)[outside].any()
