"""Each warning of `shapes` points at the caller's own line, however deep it is raised."""

import dask
import dask.dataframe as dd
import geopandas
import pandas as pd
import pytest
import shapely

from geodesic_core import shapes

WIDE, SPOT = shapely.box(-170, 0, 170, 10), shapely.Point(0, 0)
LINE = shapely.LineString([(0, 0), (1, 1)])
ON_NAD83, ON_WGS84 = shapely.set_srid(LINE, 4269), shapely.set_srid(SPOT, 4326)


def frame(geometry, crs=4326):
    return geopandas.GeoDataFrame(geometry=[geometry], crs=crs)


# Each call is on one line, which is where its warning must point.
OF_EDGES = {
    "length": lambda: shapes.length(WIDE),
    "area": lambda: shapes.area(WIDE),
    "distance": lambda: shapes.distance(SPOT, WIDE),
    "shortest_line": lambda: shapes.shortest_line(WIDE, SPOT),
    "hausdorff_distance": lambda: shapes.hausdorff_distance(WIDE, SPOT),
    "densify": lambda: shapes.densify(WIDE, 1e6),
    "buffer": lambda: shapes.buffer(WIDE, 1e5),
    "ShapeIndex": lambda: shapes.ShapeIndex([WIDE]),
    "nearest": lambda: shapes.ShapeIndex([SPOT]).nearest(WIDE),
    "within": lambda: shapes.ShapeIndex([SPOT]).within(WIDE, 1),
    "sjoin_nearest": lambda: shapes.sjoin_nearest(frame(WIDE), frame(SPOT)),
    "sjoin_within": lambda: shapes.sjoin_within(frame(WIDE), frame(SPOT), 1),
}
OF_DATUMS = {
    "distance": lambda: shapes.distance(ON_NAD83, ON_WGS84),
    "shortest_line": lambda: shapes.shortest_line(ON_NAD83, ON_WGS84),
    "hausdorff_distance": lambda: shapes.hausdorff_distance(ON_NAD83, ON_WGS84),
    "frechet_distance": lambda: shapes.frechet_distance(ON_NAD83, ON_WGS84),
    "line_locate_point": lambda: shapes.line_locate_point(ON_NAD83, ON_WGS84),
    "nearest": lambda: shapes.ShapeIndex([ON_NAD83]).nearest(ON_WGS84),
    "within": lambda: shapes.ShapeIndex([ON_NAD83]).within(ON_WGS84, 1),
    "sjoin_nearest": lambda: shapes.sjoin_nearest(frame(LINE, 4269), frame(SPOT)),
    "sjoin_within": lambda: shapes.sjoin_within(frame(LINE, 4269), frame(SPOT), 1),
}


def assert_warns_on_its_line(call, text):
    with pytest.warns(UserWarning, match=text) as caught:
        call()
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, call.__code__.co_firstlineno)]


@pytest.mark.parametrize("name", OF_EDGES)
def test_of_a_doubtful_polygon(name):
    assert_warns_on_its_line(OF_EDGES[name], "short way")


@pytest.mark.parametrize("name", OF_DATUMS)
def test_of_different_datums(name):
    assert_warns_on_its_line(OF_DATUMS[name], "datums")


def test_of_a_dask_column_that_is_computed_at_once():
    with dask.config.set({"dataframe.convert-string": False}):
        column = dd.from_pandas(pd.Series([WIDE]), 1)
        assert_warns_on_its_line(lambda: shapes.area(column), "short way")
