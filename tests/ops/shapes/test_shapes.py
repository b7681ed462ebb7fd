"""Shapely geometries."""

import math

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from shapely import GeometryCollection, LinearRing, LineString, MultiPolygon, Point, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import ShapeIndex, area, buffer, densify, distance, length
from tests.helpers.support import run_python

GEOD = pyproj.Geod(ellps="WGS84")
OUTER, HOLE, OTHER = box(10, 50, 12, 51), box(10.5, 50.2, 11, 50.4), box(179, -5, 181, 5)
LINE = LineString([(0, 0, 9), (3, 4, 9), (100, -20, 9)])
(A, P), (HOLE_A, HOLE_P), (OTHER_A, OTHER_P) = map(
    GEOD.geometry_area_perimeter, (OUTER, HOLE, OTHER)
)
L = GEOD.geometry_length(LINE)
HOLED = Polygon(OUTER.exterior, [HOLE.exterior])

CASES = [
    (OUTER, P, A),
    (OUTER.reverse(), P, A),
    (None, math.nan, math.nan),
    (HOLED, P + HOLE_P, A - HOLE_A),
    (Polygon(OUTER.exterior, [HOLE.exterior.reverse()]), P + HOLE_P, A - HOLE_A),
    (MultiPolygon([HOLED, OTHER.reverse()]), P + HOLE_P + OTHER_P, A - HOLE_A + OTHER_A),
    (LINE, L, 0),
    (LinearRing(OUTER.exterior), P, 0),
    (shapely.MultiLineString([LINE, LINE]), 2 * L, 0),
    (Point(1, 2), 0, 0),
    (shapely.MultiPoint([(1, 2), (3, 4)]), 0, 0),
    (Polygon(), 0, 0),
    (GeometryCollection(), 0, 0),
    (
        GeometryCollection([LINE, Polygon(), GeometryCollection([MultiPolygon([OUTER]), OTHER])]),
        L + P + OTHER_P,
        A + OTHER_A,
    ),
]


@pytest.mark.parametrize(("geometry", "length", "area"), CASES)
def test_one_geometry(geometry, length, area):
    assert geo.shapes.length(geometry) == pytest.approx(length, abs=1e-7, nan_ok=True)
    assert geo.shapes.area(geometry) == pytest.approx(area, abs=0.1, nan_ok=True)
    assert type(geo.shapes.area(geometry)) is float


@pytest.mark.parametrize("workers", [1, 2])
def test_a_large_mixed_array(workers):
    geometries, lengths, areas = (
        np.tile(np.array(part), (1500, 1)) for part in zip(*CASES, strict=True)
    )
    np.testing.assert_allclose(geo.shapes.length(geometries, workers=workers), lengths, 0, 1e-7)
    out = np.empty(areas.shape)
    assert geo.shapes.area(geometries, workers=workers, unit="km", out=out) is out
    np.testing.assert_allclose(out, areas / 1e6, 0, 1e-7)


def test_a_polygon_larger_than_a_hemisphere():
    def cell(*bounds):
        return box(*bounds).segmentize(1)

    def peer(polygon):
        return GEOD.geometry_area_perimeter(polygon)[0]

    shell, hole = cell(-170, -80, 170, 80), cell(-60, -50, 60, 50)
    expected = 2 * peer(cell(0, -80, 170, 80)) - peer(hole)
    for ocean in shell - hole, (shell - hole).reverse():
        assert geo.shapes.area(ocean) == pytest.approx(expected, rel=1e-12)
    wrapped = Polygon([(170, -80), (-170, -80), (-170, 80), (170, 80)])
    assert geo.shapes.area(wrapped) == pytest.approx(peer(wrapped), rel=1e-12)


def test_empty_and_masked_arrays():
    assert geo.shapes.area([]).shape == (0,)
    masked = np.ma.array(np.array([OUTER, OUTER]), mask=[1, 0])
    assert geo.shapes.area(masked).tolist() == [None, pytest.approx(A)]


@pytest.mark.parametrize("crs", [None, 4326, "OGC:CRS84"])
def test_a_geoseries_gives_a_series(crs):
    found = geo.shapes.area(geopandas.GeoSeries([OUTER, None], index=["b", "a"], crs=crs))
    pd.testing.assert_series_equal(found, pd.Series([A, np.nan], ["b", "a"]))


@pytest.mark.parametrize("crs", [3857, 4807])  # metres, and grads
def test_other_coordinates_are_refused(crs):
    with pytest.raises(ValueError, match=r"to_crs\(4326\)"):
        geo.shapes.length(geopandas.GeoSeries([OUTER], crs=crs))


def test_bad_input():
    swapped = MultiPolygon([OUTER, box(30, 100, 31, 101)])
    with pytest.raises(ValueError, match=r"\(y\) of geometries\[1\] is 100.0.*x is longitude"):
        geo.shapes.area([OUTER, swapped])
    assert np.isnan(geo.shapes.area([OUTER, swapped], errors="coerce")).tolist() == [False, True]
    for bad in "POINT (0 0)", [OUTER, "POINT (0 0)"]:
        with pytest.raises(TypeError, match="WKB and None, not str: it is WKT text"):
            geo.shapes.area(bad)


def test_without_shapely_the_error_names_the_extra():
    code = "import sys; sys.modules['shapely'] = None; import geodesic_core as g; "
    code += "g.shapes.buffer([], 1)"
    assert "with its 'shapely' extra" in run_python(code, check=False).stderr


def test_the_crs_chooses_the_ellipsoid_unless_one_is_given():
    mars = geopandas.GeoSeries([box(0, 0, 1, 1)], crs="IAU_2015:49900")
    assert geo.shapes.area(mars, unit="km")[0] == pytest.approx(3513.40, abs=0.005)
    assert geo.shapes.area(mars, unit="km", ellipsoid=geo.WGS84)[0] == pytest.approx(12308.778)
    for crs in 4267, "EPSG:4267+5703", "+proj=longlat +ellps=clrk66 +towgs84=1,2,3":
        expected = pyproj.Geod(ellps="clrk66").geometry_area_perimeter(OUTER)[0]
        found = geo.shapes.area(geopandas.GeoSeries([OUTER], crs=crs).array)
        assert found[0] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        (GEOD, "WGS84"),
        (pyproj.CRS(4326), "WGS84"),
        (pyproj.CRS(32633), "WGS84"),
        (pyproj.CRS(4267).ellipsoid, "clrk66"),
        (pyproj.CRS("IAU_2015:30100"), "Moon"),
    ],
)
def test_pyprojs_objects_are_ellipsoids(given, name):
    assert geo.distance(1, 2, 3, 4, ellipsoid=given) == geo.distance(1, 2, 3, 4, ellipsoid=name)


class WithText(list):
    crs = "EPSG:3857"


def test_a_crs_is_found_wherever_it_is_kept():
    square = geopandas.GeoDataFrame({"key": [1]}, geometry=[box(0, 0, 10, 10)], crs=3857)
    merged = pd.DataFrame({"key": [1]}).merge(square)["geometry"]
    tagged = shapely.set_srid(box(0, 0, 10, 10), 3857)
    for geometries in (
        merged,
        merged.array,
        merged.to_frame(),
        [square.geometry],
        tagged,
        [tagged],
        WithText([box(0, 0, 10, 10)]),
    ):
        with pytest.raises(ValueError, match=r"Pseudo-Mercator, is not in longitude"):
            geo.shapes.area(geometries)
    assert geo.shapes.area(geopandas.GeoSeries(merged).to_crs(4326))[0] == pytest.approx(
        99.33, 1e-3
    )
    assert geo.shapes.area(pd.Series({"crs": OUTER}))["crs"] == pytest.approx(A)
    assert geo.shapes.area(shapely.set_srid(OUTER, 4326)) == pytest.approx(A)


@pytest.mark.parametrize(
    "crs",
    [
        "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +o_lon_p=0 +lon_0=10 +ellps=WGS84",
        "IAU_2015:49910",
        "IAU_2015:49902",
    ],
)
def test_the_advice_for_a_refused_crs_works(crs):
    geometries = geopandas.GeoSeries([box(0, 0, 1, 1)], crs=crs)
    with pytest.raises(ValueError, match="the CRS of geometries") as refusal:
        geo.shapes.area(geometries)
    advice = str(refusal.value).split("; use ")[1].split(", which")[0]
    assert geo.shapes.area(eval(advice))[0] > 0


def test_coerced_geometries_are_masked_in_a_masked_array():
    geometries = np.ma.array(np.array([OUTER, box(0, 91, 1, 92)]))
    assert geo.shapes.area(geometries, errors="coerce").mask.tolist() == [False, True]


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
