"""Buffers of gridded, degenerate and invalid shapes, and of those that crowd their own curves."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, MultiPolygon, Point, Polygon, box

from geodesic_core.shapes import area, buffer, distance
from tests.helpers.geodata import countries
from tests.helpers.support import extra_megabytes, needs_proc

from .test_buffer_styles import GEOD, on_the_globe
from .test_offset import ALLOWED, check, from_outline, star

PLACES = [(11, 48), (180, -17), (-160, 60), (30, 89.7)]


def scaled(flat, unit):
    return shapely.transform(flat, lambda xy: xy * unit)


def check_in_the_plane(flat, size, lon, lat):
    """For a shape that is small enough for Shapely's distances in metres to be true."""
    found = buffer(on_the_globe(flat, lon, lat), size)
    assert found.is_valid
    rng, corners = np.random.default_rng(0), shapely.get_coordinates(flat)
    probes = shapely.points(rng.choice(corners, 500) + rng.normal(0, abs(size), (500, 2)))
    reach = shapely.distance(flat if size > 0 else flat.boundary, probes) / abs(size)
    expected = reach < 1 if size > 0 else (reach > 1) & flat.contains(probes)
    clear = np.abs(reach - 1) > ALLOWED
    assert (found.intersects(on_the_globe(probes, lon, lat)) == expected)[clear].all()
    if not found.is_empty:
        xy = rng.choice(shapely.get_coordinates(found), 100)
        outline = from_outline(on_the_globe(flat, lon, lat), *xy[np.abs(xy[:, 0]) < 180].T, GEOD)
        assert np.abs(outline - abs(size)).max() < max(ALLOWED * abs(size), 1e-4)


CELLS = st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=2, max_size=14)


@settings(max_examples=60)
@given(CELLS, st.sampled_from([0.001, 2.5, 5, 10, 35, 400]), st.sampled_from(PLACES))
def test_a_line_on_a_grid(cells, size, place):
    check_in_the_plane(scaled(LineString(cells), 10), size, *place)


@settings(max_examples=60)
@given(CELLS, st.sampled_from([-10, -5, -4, -0.001, 0.001, 5, 10, 400]), st.sampled_from(PLACES))
def test_cells_of_a_grid(cells, size, place):
    flat = shapely.union_all([box(x, y, x + 1, y + 1) for x, y in cells])
    check_in_the_plane(scaled(flat, 10), size, *place)


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("size", [0.3, 10, 300])
def test_a_parked_receiver(size, place):
    flat = LineString(np.random.default_rng(0).normal(0, 3, (60, 2)))
    check_in_the_plane(flat, size, *place)


@needs_proc
def test_a_long_stop_takes_little_memory():
    setup = "import shapely; xy = np.random.default_rng(0).normal(60, 3e-5, (1000, 2))"
    assert extra_megabytes(setup, "geo.shapes.buffer(shapely.LineString(xy), 10)") < 100


@pytest.mark.parametrize("size", [19.9, 20.1, 50])
@pytest.mark.parametrize("stretch", [1, 1.05, 3])
def test_either_side_of_where_a_ring_has_no_inside_left(size, stretch):
    oval = scaled(Point(0, 0).buffer(20), [1, stretch])
    check_in_the_plane(oval, -size, 11, 48)
    check_in_the_plane(LineString(oval.exterior), size, 11, 48)
    middle, shape = on_the_globe([Point(0, 0), oval], 11, 48)
    assert buffer(shape, -size).contains(middle) == (size < 20)
    assert buffer(shape.exterior, size).contains(middle) == (size > 20)


@pytest.mark.parametrize("size", [-26, -30, -45])
@pytest.mark.parametrize("join_style", ["round", "mitre", "bevel"])
def test_a_curve_that_turns_inside_out_leaves_nothing(size, join_style):
    triangle = Polygon([(-50, -25), (50, -25), (0, 50)])  # its inradius is 26.8
    found = buffer(on_the_globe(triangle, 11, 48), size, join_style=join_style)
    assert found.is_empty == (size < -26.8)


@pytest.mark.parametrize("size", [-3e3, -100, 100, 3e3, 3e4])
def test_an_intricate_ring_loses_only_the_dents_that_do_not_matter(size):
    check(shapely.transform(star(400, 5), lambda xy: xy * 0.05 + (11, 48)), size, samples=60)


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


def test_tiny_edges_leave_no_hairline_hole():
    line = LineString(
        [
            (9.7, 49.7),
            (9.6999998, 49.7000001),
            (9.7000002, 49.7000001),
            (9.8999998, 49.9),
            (9.7, 49.7),
        ]
    )
    assert not check(line, 50_000).interiors


@pytest.mark.parametrize("start", range(5))
@pytest.mark.parametrize("step", [1, -1])
def test_a_hook_makes_no_mitre(start, step):
    ring = [(11, 48), (11.0004, 48), (11.00039999, 48.000000002), (11.0004, 48.0003), (11, 48.0003)]
    found = buffer(Polygon(np.roll(ring, start, axis=0)[::step]), 3, join_style="mitre")
    width, height = GEOD.inv([11, 11], [48, 48], [11.0004, 11], [48, 48.0003])[2]
    assert area(found) == pytest.approx((width + 6) * (height + 6), abs=0.2)


@pytest.mark.parametrize("lon", [0, 179])
def test_a_polygon_of_no_area_is_buffered_as_its_line(lon):
    xy = np.array([(0, 0), (2, 1), (3, 3)]) + np.array([lon, 0])
    xy[:, 0] = (xy[:, 0] + 180) % 360 - 180
    polygon, line = buffer([Polygon([*xy, *xy[1::-1]]), LineString(xy)], 1000)
    assert area(polygon) == pytest.approx(area(line), rel=1e-4)


INVALID = {
    "traced twice": Polygon([(-40, -40), (40, -40), (40, 40)] * 2),
    "bow tie": Polygon([(-40, -40), (40, 40), (40, -40), (-40, 40)]),
    "pentagram": Polygon([(0, 50), (29, -40), (-48, 15), (48, 15), (-29, -40)]),
    "spike": Polygon([(-40, -40), (0, -40), (0, 0), (45, 45), (0, 0), (-40, 0)]),
    "hole outside": Polygon(box(-40, -40, 0, 0).exterior, [box(10, 10, 40, 40).exterior]),
}


@pytest.mark.parametrize("place", [*PLACES, (0, 90)])
@pytest.mark.parametrize("name", INVALID)
def test_an_invalid_polygon_is_read_as_distance_reads_it(name, place):
    shape = on_the_globe(shapely.transform(INVALID[name], lambda xy: xy + 0.3), *place)
    probes = on_the_globe(shapely.points(np.mgrid[-50:50:3, -50:50:3].reshape(2, -1).T), *place)
    reach = distance(shape, probes)
    clear = np.abs(reach / 2 - 1) > ALLOWED
    assert (buffer(shape, 2).intersects(probes) == (reach < 2))[clear].all()
    assert not buffer(shape, -2).intersects(probes[reach > 0]).any()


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


@pytest.mark.parametrize(
    ("ring", "unit", "size", "lon", "lat"),
    [
        ([(1, -1), (2, -2), (0, 3), (2, -2)], 35.48310368878487, 3.15, 11, 90),
        ([(3, -2), (3, -2), (-3, 1)], 3670, 27.7, 200, -89.99),
    ],
)
def test_a_ring_that_retraces_itself_beside_a_pole_loses_no_part(ring, unit, size, lon, lat):
    check(on_the_globe(scaled(Polygon(ring), unit / 3), lon, lat), size)


@pytest.mark.parametrize("size", [0, -100])
@pytest.mark.parametrize("lat", [10, 89.999])
def test_a_part_that_is_one_point_shrinks_to_nothing(size, lat):
    plot = box(0, 0, 0.1, 0.1)
    found = buffer(MultiPolygon([plot, Polygon([(5, lat)] * 4)]), size)
    assert found.geom_type == "Polygon"
    assert area(found) == pytest.approx(area(buffer(plot, size)))


def test_overlapping_parts_shrink_as_one_whatever_comes_before_them():
    parts = [box(0, 0, 0.2, 0.1), box(0.1, 0, 0.3, 0.1)]
    collection = shapely.GeometryCollection([Point(5, 5), *parts])
    alone, found = buffer([box(0, 0, 0.3, 0.1), collection], -1000)
    assert found.geom_type == "Polygon"
    assert area(found) == pytest.approx(area(alone), rel=1e-4)
