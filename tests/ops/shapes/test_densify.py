"""Points added along the edges of shapes, and the cut at the antimeridian."""

import numpy as np
import pyproj
import pytest
import shapely
from shapely import (
    GeometryCollection,
    LinearRing,
    LineString,
    Point,
    Polygon,
    box,
)

import geodesic_core as geo
from geodesic_core._ops.shapes.draw import redraw
from geodesic_core.shapes import area, buffer, densify, length
from tests.helpers.figures import ACROSS, CAP, FLIGHT, HOLED, WORLD, on_the_map
from tests.helpers.geodata import countries, edges_of

GEOD = pyproj.Geod(ellps="WGS84")


@pytest.mark.parametrize(
    "geometry",
    [
        HOLED,
        box(170, 0, 180, 10),
        box(-180, -60, 180, 60),
        WORLD,
        LinearRing(HOLED.exterior),
        shapely.MultiPolygon([HOLED, box(-9, -9, -5, -5)]),
        GeometryCollection([Point(1, 2), GeometryCollection([HOLED, Polygon()]), HOLED.boundary]),
    ],
)
def test_densify_keeps_type_vertices_and_measures(geometry):
    dense = densify(geometry, 50_000)
    assert dense.geom_type == geometry.geom_type
    assert on_the_map(dense)
    vertices = {*map(tuple, shapely.get_coordinates(dense))}
    assert vertices > {*map(tuple, shapely.get_coordinates(geometry))}
    assert area(dense) == pytest.approx(area(geometry), rel=1e-5)
    assert length(dense) == pytest.approx(length(geometry), rel=1e-5)
    if geometry.geom_type == "Polygon":
        assert len(dense.interiors) == len(geometry.interiors)
        assert length(edges_of(shapely.get_rings(dense))).max() <= 50_000


def test_densify_gives_each_geometry_its_own_spacing():
    mixed = GeometryCollection([FLIGHT, shapely.MultiPolygon([HOLED, box(50, 0, 60, 5)])])
    shapes = [FLIGHT, mixed, None, ACROSS, box(-180, -60, 180, 60), Point(1, 2), HOLED, CAP] * 2
    spacings = np.geomspace(5e4, 2e6, len(shapes))
    alone = [*map(densify, shapes, spacings)]
    assert densify(shapes, spacings).tolist() == alone
    assert alone[0] != alone[8]


def test_densify_follows_the_geodesic_and_interpolates_z():
    dense = shapely.get_coordinates(
        densify(LineString([(0, 10, 0), (50, 60, 8)]), 2e6), include_z=True
    )
    np.testing.assert_allclose(dense[1:-1, :2], GEOD.npts(0, 10, 50, 60, 3), 0, 1e-12)
    assert dense[:, 2].tolist() == [0, 2, 4, 6, 8]


@pytest.mark.parametrize("spacing", [1e5, 1e8])
@pytest.mark.parametrize(
    "geometry", [FLIGHT, FLIGHT.reverse(), ACROSS, CAP, CAP.reverse(), box(170, 0, 190, 9)]
)
def test_densify_cuts_at_the_antimeridian(geometry, spacing):
    dense = densify(geometry, spacing)
    assert on_the_map(dense)
    assert (dense.bounds[0], dense.bounds[2]) == (-180, 180)
    measure = length if geometry.geom_type == "LineString" else area
    assert measure(dense) == pytest.approx(measure(geometry), rel=1e-10)


@pytest.mark.skipif(not hasattr(shapely, "has_m"), reason="needs Shapely 2.1")
@pytest.mark.parametrize("radians", [False, True])
@pytest.mark.parametrize("west", [0, 179])
def test_densify_interpolates_m(west, radians):
    def densified(text):
        scale = np.pi / 180 if radians else 1
        shape = shapely.from_wkt(text.format(a=west * scale, b=(west + 2) * scale, y=2 * scale))
        dense = densify(shape, 6e4, radians=radians)
        assert (dense.has_z, dense.has_m) == (shape.has_z, True)
        lon, lat, z, m = shapely.get_coordinates(dense, include_z=True, include_m=True).T
        return (lon[lat == 0] / scale - west) % 360, z[lat == 0], m[lat == 0]

    for text in (
        "LINESTRING ZM ({a} 0 0 10, {b} 0 4 30)",
        "GEOMETRYCOLLECTION M (MULTILINESTRING M (({a} 0 10, {b} 0 30)))",
        "POLYGON M (({a} 0 10, {b} 0 30, {b} {y} 0, {a} 0 10))",
        "LINEARRING M ({a} 0 10, {b} 0 30, {b} {y} 0, {a} 0 10)",
    ):
        east, z, m = densified(text)
        assert len(east) >= 5
        np.testing.assert_allclose(m, 10 + 10 * east)
        np.testing.assert_allclose(z, 2 * east if "ZM" in text else np.nan, atol=1e-9)


def test_densify_fills_the_cut_too():
    dense = densify(box(170, -40, -170, 40), 1e5)
    assert length(edges_of(shapely.get_rings(dense.geoms))).max() <= 1e5


@pytest.mark.parametrize(
    "polygon",
    [
        Polygon([(-180, 0), (180, 10), (-180, 0)]),
        Polygon([(-170, -80), (180, 60), (-180, 60)]),
        Polygon([(170, -70), (76.1, 90), (360, 90)]),
        box(60, 10, -180, 10),
        box(170, 10, -170, 10),
        box(170, 35, -150, 35),
    ],
    ids=str,
)
def test_densify_keeps_the_outline_of_a_polygon_with_no_area(polygon):
    dense = densify(polygon, 2e5)
    assert area(dense) < 100
    assert length(dense) == pytest.approx(length(polygon), rel=1e-12)
    assert shapely.get_num_coordinates(dense) < length(polygon) / 2e5 + 16
    assert (
        np.abs(np.diff(shapely.get_coordinates(shapely.get_parts(dense)[0]), axis=0)[:, 0]).max()
        < 360
    )


def test_a_sliver_across_the_antimeridian_keeps_its_area_when_densified():
    sliver = shapely.Polygon([(161, 51), (-163, 53), (-179.41, 53.48)])
    expected = abs(GEOD.geometry_area_perimeter(sliver)[0])
    assert geo.shapes.area(geo.shapes.densify(sliver, 200, unit="km")) == pytest.approx(
        expected, rel=1e-6
    )


def test_geodesics_that_cross_are_not_made_finer(monkeypatch):
    spacings, dense = [], redraw._dense
    monkeypatch.setattr(redraw, "_dense", lambda *x: spacings.append(x[1]) or dense(*x))
    polygon = shapely.from_wkt("POLYGON ((180 90, 90 -90, 135 0, 45 -30, 180 -30, 180 90))")
    assert geo.shapes.densify(polygon, 2e5).is_valid
    assert min(spacings) == 2e5


def test_real_countries_keep_their_vertices_and_areas():
    before = countries().geometry.to_numpy()
    after = densify(before, 5e4)
    np.testing.assert_allclose(area(after), area(before), 1e-9)
    assert {*map(tuple, shapely.get_coordinates(before))} < {
        *map(tuple, shapely.get_coordinates(after))
    }


def test_edges_of_the_domain():
    found = buffer([Point(0, 0), None, Polygon(), FLIGHT, Point(0, 0)], [1, 1, 1, -1, np.nan])
    assert [g if g is None else g.is_empty for g in found] == [False, None, True, True, None]
    assert len(found[0].exterior.coords) == 65
    assert found[0].exterior.is_ccw
    assert buffer(Point(0, 0), 3e7).equals(WORLD)
    assert area(buffer(HOLED, 0)) == pytest.approx(area(HOLED))
    ring = buffer(Point(0.5, 0.5), 1000, radians=True)
    assert geo.distance(0.5, 0.5, *ring.exterior.coords[3][::-1], radians=True) == pytest.approx(
        1000
    )
    for ask, message in [
        (lambda: buffer(FLIGHT, np.inf), "distance is inf"),
        (lambda: buffer(FLIGHT, 1, 0), "quad_segs must be at least 1"),
        (lambda: densify(FLIGHT, 0), "max_spacing must be positive"),
        (lambda: densify(Point(0, 91), 1), "is 91"),
    ]:
        with pytest.raises(ValueError, match=message):
            ask()
    with pytest.raises(MemoryError, match="Raise max_spacing"):
        densify(FLIGHT, 1e-9)
