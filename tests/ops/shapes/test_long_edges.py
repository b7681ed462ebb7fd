"""Single shapes with edges that reach a pole or span much of the map."""

import numpy as np
import pyproj
import pytest
from shapely import LineString, Point, Polygon, box

from geodesic_core.shapes import ShapeIndex, area, buffer, densify, distance, length, shortest_line

GEOD = pyproj.Geod(ellps="WGS84")
SLANTED = Polygon([(-170, -40), (170, -20), (170, 50), (-170, 70)]) - box(0, 0, 1, 1)


@pytest.mark.parametrize(
    ("polygon", "km2"),
    [
        (box(170, 80, -170, 90), 212_857),
        (Polygon([(0, 80), (180, 80), (90, 70)]), 2_525_695),
        (Polygon([(-0.1, 80), (179.9, 80), (89.9, 70)]), 2_525_695),
        (box(0, 0, 180, 90), 127_516_405),
        (Polygon([(-120, 35), (-90, 0), (360, -90)]), None),
    ],
)
def test_areas_that_touch_a_pole(polygon, km2):
    km2 = km2 or abs(GEOD.geometry_area_perimeter(polygon)[0]) / 1e6
    for each in polygon, densify(polygon, 1e5), buffer(polygon, 0):
        assert area(each, unit="km") == pytest.approx(km2, abs=1)
    # Steiner's formula, to first order.
    added = area(buffer(polygon, 1e5)) - area(polygon)
    assert added == pytest.approx(1e5 * length(polygon) + np.pi * 1e10, rel=0.02)


def test_distances_to_rings_round_a_pole():
    triangle = Polygon([(0.1, 89), (90.1, 89), (-179.9, 89)])
    assert distance(Point(0, 0), triangle) == pytest.approx(9_890_272.03, abs=0.01)
    assert distance(Point(0, -85), Polygon([(x, -70) for x in range(-180, 181, 90)])) == 0


def test_a_wide_query_of_a_small_index():
    index, line = ShapeIndex([Point(0, 0)]), LineString([(1, 0), (91, 0)])
    assert index.nearest(line).distances == pytest.approx(GEOD.a * np.pi / 180, abs=1e-6)
    assert index.within(line, np.inf).columns.tolist() == [0]


def test_the_distance_to_a_slanted_edge_that_runs_as_drawn():
    def to_the_edge(lon, lat):
        low, high = 0.0, 1.0
        for _ in range(8):  # pyproj's distances, on ever finer grids along the edge
            t = np.linspace(low, high, 201)
            found = GEOD.inv(0 * t + lon, 0 * t + lat, 340 * t - 170, 70 - 20 * t)[2]
            low, high = t[np.clip(found.argmin() + np.array([-1, 1]), 0, 200)]
        return found.min()

    for lon, lat in (0, 60.001), (33.3, 75), (-100, 66), (17, 59), (10, 89):
        assert distance(Point(lon, lat), SLANTED) == pytest.approx(to_the_edge(lon, lat), abs=1e-6)
    across = LineString([(1, 70), (2, 50)])
    assert shortest_line(across, SLANTED).length == distance(across, SLANTED) == 0


@pytest.mark.parametrize("rise", [1e-9, 1e-7, 1e-5, 1e-3])
@pytest.mark.parametrize("lat", [90, 90 - 1e-5, 90 - 1e-3])
def test_a_slanted_drawn_edge_that_is_about_equally_near_all_along(rise, lat):
    corners = [(-170, -40), (170, -40), (170, 60 + rise), (-170, 60)]
    polygon, t = Polygon(corners, [box(0, 0, 1, 1).exterior.coords]), np.linspace(0, 1, 2001)
    for _ in range(2):  # the second time, only beside the nearest sample
        sampled = GEOD.inv(0 * t + 20, 0 * t + lat, 340 * t - 170, 60 + rise * t)[2]
        t = np.linspace(-1e-3, 1e-3, 2001) + t[sampled.argmin()]
        t = t.clip(0, 1)
    assert distance(Point(20, lat), polygon) == pytest.approx(sampled.min(), abs=1e-6)


def test_a_ring_that_is_wider_than_the_map_is_never_drawn():
    polygon = Polygon([(360, -80), (0, -80), (-180, 80)])
    assert area(densify(polygon, 1e5)) == pytest.approx(area(polygon), abs=1e3)
