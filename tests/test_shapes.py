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

from .support import run_python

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
        with pytest.raises(TypeError, match="takes Shapely geometries and None, not str"):
            geo.shapes.area(bad)


def test_without_shapely_the_error_names_the_extra():
    code = "import sys; sys.modules['shapely'] = None; import geodesic_core as g; g.shapes.area([])"
    assert "with its 'shapely' extra" in run_python(code, check=False).stderr
