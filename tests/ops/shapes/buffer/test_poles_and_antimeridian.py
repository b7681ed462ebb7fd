"""Buffers at the poles, across the antimeridian, and right round the Earth."""

import numpy as np
import pyproj
import pytest
import shapely
from pyproj import Geod
from shapely import LineString, MultiPolygon, Point, box

from geodesic_core.shapes import area, buffer, distance
from tests.helpers.buffers import ALLOWED, SHAPES, check, from_outline, on_the_globe, star
from tests.helpers.geodata import countries
from tests.helpers.processes import extra_megabytes, needs_proc

GEOD = pyproj.Geod(ellps="WGS84")


@pytest.mark.parametrize("name", ["Fiji", "Lesotho", "South Africa"])
@pytest.mark.parametrize("size", [-1e4, 1e4])
def test_longitudes_from_0_to_360_give_the_same_region(name, size):
    shape = countries().set_index("name").geometry[name]
    if name != "Fiji":
        shape = shapely.transform(shape, lambda xy: xy * [-1, 1])
    found = buffer([shape, shapely.transform(shape, lambda xy: xy + (xy < [0, -90]) * 360)], size)
    assert np.abs(shapely.bounds(found)[:, ::2]).max() <= 180
    assert (found[0] ^ found[1]).area < 1e-6 * found[0].area


@pytest.mark.parametrize("size", [-500, 0])
def test_parts_that_meet_across_the_antimeridian_shrink_as_one(size):
    halves = MultiPolygon([box(179.9, 0, 180, 0.1), box(-180, 0, -179.9, 0.1)])
    expected = area(buffer(box(-0.1, 0, 0.1, 0.1), size))
    assert area(buffer(halves, size)) == pytest.approx(expected, rel=1e-5)


def test_a_thin_hole_near_a_pole_stays_a_hole():
    line = LineString([(0, -89.982094), (45, -89.974677), (90, -89.982094), (0, -90)])
    less, found, more = area(buffer(line, [999, 1000, 1001]))
    assert less < found < more
    check(line, 1000)


@pytest.mark.parametrize("size", [-499, -500, -501])
@pytest.mark.parametrize("offset", [0, 300, 2000])
def test_a_rectangle_near_a_pole_shrunk_by_half_its_width(size, offset):
    shape = on_the_globe(box(offset - 500, -2000, offset + 500, 2000), 0, -90)
    assert area(buffer(shape, size)) <= 2 * (size + 500 + 500 * ALLOWED) * 3002


@pytest.mark.parametrize("size", [1000, -1000])
def test_a_cap_is_a_box_in_any_container(size):
    cap = box(-180, -90, 180, -60)
    forms = [cap, MultiPolygon([cap]), shapely.GeometryCollection([cap])]
    north = GEOD.fwd(0, -60, 0, size)[1]
    assert shapely.equals_exact(buffer(forms, size), box(-180, -90, 180, north), 1e-12).all()


@pytest.mark.parametrize("size", [0, 1e5, -1e5])
@pytest.mark.parametrize(
    "shape",
    [
        shapely.GeometryCollection([box(-180, 10, 180, 20), LineString([(50, 0), (60, 30)])]),
        MultiPolygon([box(-180, 10, 180, 20), box(0, 20.5, 5, 25)]),
        MultiPolygon([box(-180, 10, 180, 90), box(0, 0, 10, 9.5)]),
        box(0, 10, 360, 20),
        box(0, 10, 360, 90),
    ],
    ids=str,
)
def test_the_buffer_of_a_band_is_read_as_it_is_drawn(shape, size):
    found = buffer(shape, size)
    assert area(found) == pytest.approx(area(shapely.segmentize(found, 0.05)), rel=1e-5)
    assert distance(found, Point(90, 15)) == 0
    assert distance(found, Point(-90, 0)) == pytest.approx(GEOD.inv(0, 0, 0, 10)[2] - size, abs=200)


@pytest.mark.parametrize("distance", [100, 1000, 4e6, -1000, -2e6])
def test_a_cap_stays_a_box(distance):
    north = pyproj.Geod(ellps="WGS84").fwd(0, -60, 0, distance)[1]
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


def test_a_line_from_pole_to_pole_needs_no_more_points_than_its_two_halves():
    whole, halves = LineString([(0, -90), (0, 90)]), LineString([(0, -90), (0, 0), (0, 90)])
    counts = shapely.get_num_coordinates(buffer([whole, halves], 1e4))
    assert counts[0] < 1.1 * counts[1]


def test_a_band_shrinks_from_its_parallels_alone():
    shrunk = buffer(box(-180, -60, 180, 60), -1e6)
    limit = GEOD.fwd(0, 60, 180, 1e6)[1]
    assert shrunk.bounds == pytest.approx((-180, -limit, 180, limit), abs=1e-12)


@pytest.mark.parametrize("west", [-180, -179.99999999999994, -180.00000000000006])
def test_rounding_at_the_antimeridian_leaves_no_slit(west):
    halves = shapely.MultiPolygon([box(170, 0, 180, 10), box(west, 0, -170, 10)])
    assert shapely.contains_xy(buffer(halves, -1e5), [179.5, -179.5], 5).all()
