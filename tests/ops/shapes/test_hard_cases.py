"""Single shapes at the poles and the antimeridian, and what each carries or is refused for."""

import pickle
import warnings

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import GeometryCollection, LineString, Point, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import ShapeIndex, area, buffer, densify, distance, length, shortest_line
from tests.helpers.geodata import countries, edges_of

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


@pytest.mark.parametrize("west", [-180, -179.99999999999994, -180.00000000000006])
def test_rounding_at_the_antimeridian_leaves_no_slit(west):
    halves = shapely.MultiPolygon([box(170, 0, 180, 10), box(west, 0, -170, 10)])
    assert shapely.contains_xy(buffer(halves, -1e5), [179.5, -179.5], 5).all()


def test_real_countries_keep_their_vertices_and_areas():
    before = countries().geometry.to_numpy()
    after = densify(before, 5e4)
    np.testing.assert_allclose(area(after), area(before), 1e-9)
    assert {*map(tuple, shapely.get_coordinates(before))} < {
        *map(tuple, shapely.get_coordinates(after))
    }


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


def test_results_keep_the_srid():
    a, b = shapely.set_srid([LineString([(179, 0), (-179, 1)]), box(0, 0, 1, 1)], 4267)
    made = [densify(a, 1e4), buffer(b, 1e4), shortest_line(a, b), shortest_line(Point(0, 5), b)]
    made += [*densify([a, b], 1e4), *buffer(geopandas.GeoSeries([a], crs=4267), 1e4)]
    assert {*shapely.get_srid(made)} == {4267}
    assert shapely.get_srid(buffer([b, Point(0, 0), None], 1e4)).tolist() == [4267, 0, -1]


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


def series(crs):
    return geopandas.GeoSeries([Point(10, 50)], crs=crs)


def across_systems(a, b):
    yield lambda: distance(series(a), series(b))
    yield lambda: shortest_line(series(a), series(b))
    yield lambda: ShapeIndex(series(a)).nearest(series(b))
    yield lambda: pickle.loads(pickle.dumps(ShapeIndex(series(a)))).within(series(b), 5)


def test_other_meridians_and_bodies_are_refused():
    for ask in across_systems(4211, 4813):
        with pytest.raises(ValueError, match=r"different prime meridians.*to_crs"):
            ask()
    for index in ShapeIndex(series(4326)), ShapeIndex([Point(0, 0)]):
        with pytest.raises(ValueError, match=r"another body.*build the index"):
            index.nearest(series("IAU_2015:49900"))
    assert ShapeIndex([Point(10, 50)], ellipsoid="Mars").nearest(series(4326)).distances == 0


def test_other_datums_give_a_warning():
    asks = [*across_systems(4258, 4121), *across_systems(4269, 4326), *across_systems(4326, 4277)]
    for ask in asks[:8] + asks[10:]:  # `distance` has no ellipsoid to choose for the last pair
        with pytest.warns(UserWarning, match="the datums of .* differ") as caught:
            ask()
        assert [each.filename for each in caught] == [__file__]


@pytest.mark.parametrize(
    "crs",
    [
        "OGC:CRS84",
        4979,
        None,
        "+proj=longlat +datum=WGS84",
        "+proj=longlat +ellps=WGS84",
        pyproj.CRS(4326).to_wkt("WKT1_ESRI"),
        pyproj.CRS(4326).to_wkt().replace('GEOGCRS["WGS 84"', 'GEOGCRS["Ours"'),
    ],
)
def test_the_same_system_by_another_name_is_silent(crs):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        assert len([ask() for ask in across_systems(4326, crs)]) == 4


@pytest.mark.parametrize("depth", range(1, 5))
@pytest.mark.parametrize("xy", [(np.nan, np.nan), (np.nan, 1), (1, np.nan)])
def test_a_nan_point_is_missing_at_any_depth(xy, depth):
    point = Point(xy)
    nested = GeometryCollection([Point(), point, Point(1, 1)])
    for _ in range(depth - 1):
        nested = GeometryCollection([nested])
    expected = GEOD.inv(0, 0, 1, 1)[2] if point.is_empty else np.nan  # as older GEOS has it
    found = [distance(nested, Point(0, 0)), *distance([nested] * 2, Point(0, 0))]
    assert found == pytest.approx([expected] * 3, nan_ok=True)


@pytest.mark.parametrize("apart", [0, 10, 30, 45, 66, 90, 200])
def test_segments_that_touch_do_so_for_every_function(apart):
    lat = apart * 1e-9 / 110_574.3
    meet = not np.isnan(geo.intersection(0, -1, 0, 1, lat, 0, 1, 0).lat)
    found = distance(LineString([(-1, 0), (1, 0)]), LineString([(0, lat), (0, 1)]))
    assert (found == 0) == meet == (apart < 38)


@pytest.mark.parametrize("depth", [0, 1, 3])
def test_curves_are_refused(depth):
    text = "GEOMETRYCOLLECTION (" * depth + "GEOMETRYCOLLECTION (CIRCULARSTRING (1 1, 2 2, 3 1))"
    try:
        curved = shapely.from_wkt(text + ")" * depth)
    except (NotImplementedError, shapely.errors.GEOSException):
        pytest.skip("this Shapely refuses them itself")
    for given in curved, [curved] * 9:
        for ask in length, area, ShapeIndex, lambda x: densify(x, 1e5), lambda x: buffer(x, 1):
            with pytest.raises(ValueError, match=r"curved.*replace curves with lines"):
                ask(given)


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


def test_a_ring_that_is_wider_than_the_map_is_never_drawn():
    polygon = Polygon([(360, -80), (0, -80), (-180, 80)])
    assert area(densify(polygon, 1e5)) == pytest.approx(area(polygon), abs=1e3)


def test_lengths_do_not_compare_systems():
    lines = shapely.set_srid([LineString([(0, 0), (1, 0)])] * 2, [4211, 4813])
    assert length(lines).tolist() == pytest.approx([6377397.155 * np.pi / 180] * 2)
