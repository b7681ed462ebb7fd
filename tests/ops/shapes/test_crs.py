"""The coordinate systems of shapes that are compared, and of results."""

import pickle
import warnings

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import LineString, Point, box

from geodesic_core.shapes import ShapeIndex, buffer, densify, distance, length, shortest_line


def series(crs):
    return geopandas.GeoSeries([Point(10, 50)], crs=crs)


def across_systems(a, b):
    yield lambda: distance(series(a), series(b))
    yield lambda: shortest_line(series(a), series(b))
    yield lambda: ShapeIndex(series(a)).nearest(series(b))
    yield lambda: pickle.loads(pickle.dumps(ShapeIndex(series(a)))).within(series(b), 5)


def test_results_keep_the_srid():
    a, b = shapely.set_srid([LineString([(179, 0), (-179, 1)]), box(0, 0, 1, 1)], 4267)
    made = [densify(a, 1e4), buffer(b, 1e4), shortest_line(a, b), shortest_line(Point(0, 5), b)]
    made += [*densify([a, b], 1e4), *buffer(geopandas.GeoSeries([a], crs=4267), 1e4)]
    assert {*shapely.get_srid(made)} == {4267}
    assert shapely.get_srid(buffer([b, Point(0, 0), None], 1e4)).tolist() == [4267, 0, -1]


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


def test_lengths_do_not_compare_systems():
    lines = shapely.set_srid([LineString([(0, 0), (1, 0)])] * 2, [4211, 4813])
    assert length(lines).tolist() == pytest.approx([6377397.155 * np.pi / 180] * 2)
