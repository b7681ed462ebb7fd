"""The recipes of docs/along-lines.md, on lines of several parts, nulls, and shapes across 180°."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely

from geodesic_core import shapes
from tests.helpers.examples import run_examples
from tests.helpers.support import ROOT

GEOD = pyproj.Geod(ellps="WGS84")


@pytest.fixture(scope="module")
def recipes():
    return run_examples((ROOT / "docs/along-lines.md").read_text("utf-8"), "along-lines.md")


def road(lon, lat, metres):
    return [(lon, lat), GEOD.fwd(lon, lat, 80, metres)[:2]]


def test_chainage(recipes):
    lines = [shapely.LineString(road(24, lat, 200)) for lat in range(40, 60)]
    lines += [None, shapely.LineString(), shapely.LineString(road(179.999, 0, 250))]
    lines += [shapely.MultiLineString([road(0, 0, 100), road(1, 0, 50), road(2, 0, 80)])]
    roads = geopandas.GeoDataFrame({"road": "same"}, [7] * len(lines), geometry=lines, crs=4326)
    stations = recipes["chainage"](roads, 100)
    pieces = shapes.substring(stations.geometry, stations.metres, stations.metres + 100)
    lengths = [GEOD.geometry_length(piece) for piece in pieces]
    assert lengths == pytest.approx([100] * 40 + [100, 100, 50, 100, 100, 30], abs=1e-6)
    assert pieces.geom_type.tolist() == ["LineString"] * 44 + ["MultiLineString", "LineString"]


def test_snapping(recipes):
    lines = geopandas.GeoSeries.from_wkt(
        [
            "MULTILINESTRING ((0 0, 1 0), (2 0, 3 0))",
            "LINESTRING (179 0, -179 0)",
            None,
            "LINESTRING (0 0, 1 0)",
        ],
        crs=4326,
    )
    pings = geopandas.GeoSeries.from_wkt(
        ["POINT (1.999 0)", "POINT (-179.5 1)", "POINT (0 0)", None], crs=4326
    )
    snapped = recipes["snap"](lines, pings)
    np.testing.assert_allclose(snapped.get_coordinates(), [(2, 0), (-179.5, 0)], atol=1e-11)
    assert snapped.isna().tolist() == [False, False, True, True]


def test_comparing_finely(recipes):
    across = shapely.box(179, 0, -179, 1)
    halves = shapely.MultiLineString([[(179, 0), (179.5, 0)], [(-179.5, 0), (-179, 0)]])
    pairs = (
        (across, across.exterior),
        (None, across),
        (shapely.LineString([(179, 0), (-179, 0)]), halves),
    )
    ours, theirs = (
        recipes["fine"](geopandas.GeoSeries(each, crs=4326), 1000)
        for each in zip(*pairs, strict=True)
    )
    assert ours.crs == 4326
    expected = [0, np.nan, GEOD.inv(179.5, 0, 180, 0)[2]]
    np.testing.assert_allclose(shapes.hausdorff_distance(ours, theirs), expected, atol=1e-6)
