"""How rings are read on the globe: large polygons, the poles and the antimeridian."""

import mpmath as mp
import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import assume, given
from hypothesis import strategies as st
from shapely import GeometryCollection, Polygon, box

import geodesic_core as geo
from tests.helpers.geodata import countries

GEOD = pyproj.Geod(ellps="WGS84")
WORLD, EARTH = box(-180, -90, 180, 90), 510_065_621.724


def km2(geometry):
    return geo.shapes.area(geometry, unit="km")


def zone(south, north, degrees=360):
    """The square kilometres between two parallels."""
    a, e2 = mp.mpf(GEOD.a) / 1000, mp.mpf(GEOD.es)
    area = mp.quad(lambda p: mp.cos(p) / (1 - e2 * mp.sin(p) ** 2) ** 2, np.radians([south, north]))
    return float(a * a * (1 - e2) * area * mp.radians(degrees))


def peer(polygon):
    rings = polygon.exterior, *polygon.interiors
    shell, *holes = (abs(GEOD.geometry_area_perimeter(ring)[0]) / 1e6 for ring in rings)
    return shell - sum(holes)


ACROSS = Polygon([(170, -10), (-170, -10), (-170, 10), (170, 10)])
ROUND_THE_POLE = [(x, 80) for x in range(-180, 181, 90)]
BY_JUMPS = [(170, 0), (180, 0), (-180, 0), (-170, 0), (-170, 9), (-180, 9), (180, 9), (170, 9)]


@pytest.mark.parametrize(
    ("polygon", "expected"),
    [
        (WORLD, 510_065_622),
        (WORLD - box(0, 0, 10, 10), 508_837_745),
        (box(-180, -90, 90, 90), 382_549_216),
        (box(-180, -60, 180, 60), 441_233_921),
        (Polygon([(-170, -25), (0, -25), (170, -25), (170, 25), (0, 25), (-170, 25)]), 443_880_705),
        (Polygon([(0, -80), (90, -80), (0, -90.00000000000003)]), 626_817.5),
        (box(-180, 0, 180, 90), EARTH / 2),
        (box(0, -90, 360, -70), zone(-90, -70)),
        (box(-180, 10, 180.00000000000006, 10.001), zone(10, 10.001)),
        (box(-180, -60, 180, 60) - box(0, 0, 10, 10), zone(-60, 60) - 1_227_877.2),
        (ACROSS, peer(box(-10, -10, 10, 10))),
        (
            Polygon(ACROSS.exterior, [box(172, 0, 175, 5).exterior]),
            peer(ACROSS) - peer(box(0, 0, 3, 5)),
        ),
        (Polygon(BY_JUMPS), 2 * peer(box(0, 0, 10, 9))),
        (Polygon(ROUND_THE_POLE), 2_507_270),
        (
            Polygon(ROUND_THE_POLE, [box(0, 86, 9, 87).exterior]),
            2_507_270 - peer(box(0, 86, 9, 87)),
        ),
        # The holes show that these long edges are meant as they are drawn.
        (box(-170, -60, 170, 60) - box(0, 0, 10, 10), zone(-60, 60, 340) - 1_227_877.2),
        (box(-170, -11, 170, 11) - box(-99, -9, 99, 9), zone(-11, 11, 340) - zone(-9, 9, 198)),
    ],
)
@pytest.mark.filterwarnings("ignore:.* is a rectangle over 180 degrees wide")
def test_areas(polygon, expected):
    for each in polygon, polygon.reverse():
        assert km2(each) == pytest.approx(expected, rel=1e-6)
        assert km2([each] * 9) == pytest.approx([expected] * 9, rel=1e-6)
    in_radians = shapely.transform(polygon, np.radians)
    assert geo.shapes.area(in_radians, unit="km", radians=True) == pytest.approx(expected, rel=1e-6)


def test_a_slanted_edge_that_runs_as_drawn():
    polygon = Polygon([(-170, -40), (170, -20), (170, 50), (-170, 70)]) - box(0, 0, 1, 1)
    dense = polygon.segmentize(0.01)
    assert km2(polygon) == pytest.approx(km2(dense), rel=1e-6)
    assert geo.shapes.length(polygon) == pytest.approx(geo.shapes.length(dense), rel=1e-6)


def test_lengths_follow_the_same_reading():
    meridian = GEOD.inv(0, -90, 0, 90)[2]
    assert geo.shapes.length(WORLD) == pytest.approx(2 * meridian)
    half = box(-180, 0, 180, 90)
    for each in half, half.exterior:
        assert geo.shapes.length(each) == pytest.approx(meridian + 2 * np.pi * GEOD.a)
    assert geo.shapes.length(shapely.LineString([(-180, 10), (180, 10)])) == 0


def test_a_sliver_stays_a_sliver():
    # The long edge's geodesic passes north of the third vertex.
    sliver = Polygon([(0, 50), (20, 50), (10, 50.1)])
    assert km2(sliver) == pytest.approx(abs(GEOD.geometry_area_perimeter(sliver)[0]) / 1e6)


def test_the_ocean_and_the_land_make_the_earth():
    land = shapely.union_all(shapely.make_valid(countries().geometry.clip_by_rect(*WORLD.bounds)))
    assert km2(land) == pytest.approx(147.3e6, rel=0.002)
    assert km2(WORLD - land) + km2(land) == pytest.approx(EARTH, rel=1e-9)


@given(st.lists(st.tuples(st.integers(-18, 18), st.integers(-9, 9)), min_size=3, max_size=9))
def test_a_polygon_and_the_rest_of_the_world_make_the_earth(corners):
    points = 10.0 * np.array(corners)
    centred = points - points.mean(axis=0)
    polygon = Polygon(points[np.arctan2(*centred.T).argsort()])
    assume(polygon.is_valid and polygon.area > 0)
    # Edges are cut where they would be too long, or would turn the ring inside out as geodesics.
    polygon = polygon.segmentize(5)
    assert km2(polygon) + km2(WORLD - polygon) == pytest.approx(EARTH, rel=1e-9)
    # pyproj gives the smaller side of a ring, and the map says which side is meant.
    sides = peer(polygon), EARTH - peer(polygon)
    assert km2(polygon) == pytest.approx(
        min(sides, key=lambda x: abs(x - drawn_km2(polygon))), 1e-9
    )


def drawn_km2(polygon):
    """Roughly: its area on an equal-area map of a sphere."""
    flat = shapely.transform(polygon, lambda xy: np.c_[xy[:, 0], np.sin(np.radians(xy[:, 1]))])
    return flat.area / 720 * EARTH


def test_hectares_and_acres():
    plot = box(0, 0, 0.01, 0.01)
    metres = geo.shapes.area(plot)
    assert geo.shapes.area(plot, unit="ha") == pytest.approx(metres / 10_000, rel=1e-14)
    acres = geo.polygon_area([0, 0, 0.01, 0.01], [0, 0.01, 0.01, 0], unit="acre")
    assert acres == pytest.approx(metres / (66 * 660 * 0.3048**2), rel=1e-14)
    with pytest.raises(ValueError, match="unit must be one of m, km, mi, nmi, ft, not 'ha'"):
        geo.shapes.length(plot, unit="ha")


def test_deep_collections_are_not_taken_apart_level_by_level(monkeypatch):
    holed = box(0, 0, 3, 3) - box(1, 1, 2, 2)
    members = [holed, shapely.MultiPoint([(1, 2, 3)]), Polygon(), shapely.Point(), holed.boundary]
    nested = GeometryCollection(members)
    for _ in range(1000):
        nested = GeometryCollection([nested])
    calls, get_parts = [], shapely.get_parts
    monkeypatch.setattr(shapely, "get_parts", lambda *a, **k: calls.append(1) or get_parts(*a, **k))
    assert km2(nested) == pytest.approx(peer(holed))
    assert km2([nested] * 9) == pytest.approx([peer(holed)] * 9)
    assert geo.shapes.length(nested) == pytest.approx(2 * geo.shapes.length(holed))
    assert len(calls) <= 6
