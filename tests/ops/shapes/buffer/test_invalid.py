"""Buffers of invalid, collapsed and overlapping shapes."""

import numpy as np
import pytest
import shapely
from shapely import LineString, MultiPolygon, Point, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import area, buffer, densify, distance, length
from tests.helpers.buffers import ALLOWED, PLACES, check, on_the_globe, scaled

INVALID = {
    "traced twice": Polygon([(-40, -40), (40, -40), (40, 40)] * 2),
    "bow tie": Polygon([(-40, -40), (40, 40), (40, -40), (-40, 40)]),
    "pentagram": Polygon([(0, 50), (29, -40), (-48, 15), (48, 15), (-29, -40)]),
    "spike": Polygon([(-40, -40), (0, -40), (0, 0), (45, 45), (0, 0), (-40, 0)]),
    "hole outside": Polygon(box(-40, -40, 0, 0).exterior, [box(10, 10, 40, 40).exterior]),
}


@pytest.mark.parametrize("lon", [0, 179])
def test_a_polygon_of_no_area_is_buffered_as_its_line(lon):
    xy = np.array([(0, 0), (2, 1), (3, 3)]) + np.array([lon, 0])
    xy[:, 0] = (xy[:, 0] + 180) % 360 - 180
    polygon, line = buffer([Polygon([*xy, *xy[1::-1]]), LineString(xy)], 1000)
    assert area(polygon) == pytest.approx(area(line), rel=1e-4)


@pytest.mark.parametrize("place", [*PLACES, (0, 90)])
@pytest.mark.parametrize("name", INVALID)
def test_an_invalid_polygon_is_read_as_distance_reads_it(name, place):
    shape = on_the_globe(shapely.transform(INVALID[name], lambda xy: xy + 0.3), *place)
    probes = on_the_globe(shapely.points(np.mgrid[-50:50:3, -50:50:3].reshape(2, -1).T), *place)
    reach = distance(shape, probes)
    clear = np.abs(reach / 2 - 1) > ALLOWED
    assert (buffer(shape, 2).intersects(probes) == (reach < 2))[clear].all()
    assert not buffer(shape, -2).intersects(probes[reach > 0]).any()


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


@pytest.mark.parametrize("ring", [[(1, 1)] * 4, [(1, 1), (1.1, 1), (1, 1), (1, 1)]])
def test_a_polygon_with_no_area_shrinks_to_nothing(ring):
    assert buffer(Polygon(ring), -1000).is_empty
    assert shapely.is_empty(buffer([Polygon(ring)] * 2, -1000, join_style="mitre")).all()


@pytest.mark.parametrize("second", [box(3, 3, 7, 7), box(2, 2, 4, 4), box(5, 1, 8, 5)])
def test_holes_that_overlap_nest_or_touch_are_read_as_distance_reads_them(second):
    flat = Polygon(box(0, 0, 9, 9).exterior, [box(1, 1, 5, 5).exterior, second.exterior])
    shape = shapely.transform(flat, lambda xy: xy / 1000)
    probes = shapely.points(np.mgrid[0:9:0.5, 0:9:0.5].reshape(2, -1).T / 1000)
    assert (buffer(shape, 5).contains(probes) == (geo.shapes.distance(shape, probes) < 5)).all()


def test_collapsed_polygons_and_drawn_lines_have_buffers():
    for line in LineString([(5, 0), (5, 1)]), LineString([(179, 0), (-179, 0)]):
        expected = area(buffer(line, 1000))
        assert area(buffer(line.envelope, 1000)) == pytest.approx(expected, rel=1e-3)
        assert length(densify(line.envelope, 1e4)) == pytest.approx(2 * length(line))
    dot = Polygon([(5, 5)] * 4)
    assert area(buffer(dot, 1000)) == pytest.approx(np.pi * 1e6, rel=2e-3)
    spiked = Polygon([(0, 0), (1, 0), (3, 0), (1, 0), (1, 1)])
    assert buffer(spiked, 1000).contains(Point(2.5, 0))
    rim = buffer(box(-180, -60, 180, 60).boundary, 1e5)
    assert shapely.contains_xy(rim, 0, [60, -60.8, 58, 0]).tolist() == [True, True, False, False]
