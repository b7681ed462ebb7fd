"""shapes.densify and shapes.buffer."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import GeometryCollection, LinearRing, LineString, MultiPoint, Point, Polygon, box

import geodesic_core as geo
from geodesic_core._ops.shapes.draw import redraw
from geodesic_core.shapes import area, buffer, densify, distance, length
from tests.helpers.geodata import countries, edges_of
from tests.helpers.pairs import points

GEOD = pyproj.Geod(ellps="WGS84")
WORLD = box(-180, -90, 180, 90)
HOLED = box(0, 40, 30, 60) - box(10, 48, 20, 55)
ACROSS = Polygon([(170, -10), (-170, -10), (-170, 10), (170, 10)], [box(175, 0, -175, 5).exterior])
CAP = Polygon([(x, -70 - x % 60 / 10) for x in range(-170, 180, 30)])
FLIGHT = LineString([(139.8, 35.6), (-122.4, 37.6), (-74, 40.7)])


def on_the_map(geometry):
    return geometry.is_valid and WORLD.covers(geometry)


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


def shore_points(region):
    """Vertices and the middles of edges, off the frame of the map."""
    edges = edges_of(shapely.get_rings(shapely.get_parts(region)))
    xy = shapely.get_coordinates(edges).reshape(-1, 2, 2)
    xy = xy[(np.abs(xy) < [180, 90]).any(axis=1).all(axis=1)]
    middles = geo.interpolate(*xy[:, 0, ::-1].T, *xy[:, 1, ::-1].T, 0.5)
    return shapely.points(np.concatenate([xy[:, 0], xy.mean(axis=1), np.transpose(middles[::-1])]))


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


def test_a_band_shrinks_from_its_parallels_alone():
    shrunk = buffer(box(-180, -60, 180, 60), -1e6)
    limit = GEOD.fwd(0, 60, 180, 1e6)[1]
    assert shrunk.bounds == pytest.approx((-180, -limit, 180, limit), abs=1e-12)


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
