"""Each error names the argument at fault and a remedy, and that remedy gives a result."""

import dask
import dask.dataframe as dd
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pyproj
import pytest
import shapely
import xarray as xr

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geoarrow import labelled, needs_extensions, needs_to_arrow

LINE = shapely.LineString([(0, 0), (1, 0)])
DEGREE = pytest.approx(pyproj.Geod(ellps="WGS84").geometry_length(LINE), abs=1e-7)


def test_geojson():
    feature = {"type": "Feature", "geometry": LINE.__geo_interface__, "properties": {}}
    for given in feature["geometry"], [feature["geometry"]], feature:
        with pytest.raises(TypeError, match=r"geometries takes .*shapely\.geometry\.shape"):
            shapes.length(given)
    assert shapes.length(shapely.geometry.shape(feature)) == DEGREE
    collection = {"type": "FeatureCollection", "features": [feature]}
    with pytest.raises(TypeError, match=r"GeoDataFrame\.from_features"):
        shapes.length(collection)
    assert shapes.length(geopandas.GeoDataFrame.from_features(collection).geometry)[0] == DEGREE
    with pytest.raises(TypeError, match=r"shapely\.from_geojson"):
        shapes.length(text := shapely.to_geojson(LINE))
    assert shapes.length(shapely.from_geojson(text)) == DEGREE


def test_a_whole_table():
    table = geopandas.GeoDataFrame({"name": ["a"]}, geometry=[LINE])
    with pytest.raises(TypeError, match=r"as in b\.geometry"):
        shapes.distance(LINE, table)
    assert shapes.distance(LINE, table.geometry)[0] == 0


@needs_to_arrow
def test_native_lines_that_polars_cannot_name(tmp_path):
    path = tmp_path / "roads.parquet"
    geopandas.GeoDataFrame(geometry=[LINE]).to_parquet(path, geometry_encoding="geoarrow")
    table = pq.read_table(path)  # named only in GeoParquet's metadata, as some writers leave it
    pq.write_table(table.cast(table.schema.set(0, table.schema.field(0).remove_metadata())), path)
    with pytest.raises(TypeError, match=r"read_table\(path, columns=\['geometry'\]\)"):
        shapes.length(pl.read_parquet(path))
    assert shapes.length(pq.read_table(path, columns=["geometry"]))[0].as_py() == DEGREE


def test_nested_polars_columns():
    lon = pl.Series([[0.0, 1.0]])
    with pytest.raises(TypeError, match=r"lon takes real numbers.*\.explode\(\)"):
        geo.path_length(0, lon)
    assert geo.path_length(0, lon.explode()) == DEGREE
    table = pl.DataFrame({"lon": [1.0], "lat": [0.0]})
    with pytest.raises(TypeError, match=r"\.struct\.field"):
        geo.distance(0, table.to_struct(), 0, 0)
    assert geo.distance(0, table.to_struct().struct.field("lon"), 0, 0)[0] == DEGREE
    origin = shapely.Point(0, 0)
    for names in ("lon", "lat"), ("lat", "lon"):
        with pytest.raises(TypeError, match=r"a takes .* pl\.struct\(x='lon', y='lat'\)"):
            table.select(shapes.distance(pl.struct(*names), origin))
    assert table.select(shapes.distance(pl.struct(x="lon", y="lat"), origin)).item() == DEGREE


def test_projected_numbers():
    x, y = 500_000, 7_662_408
    with pytest.raises(ValueError, match=r"lat1 is 7662408.0.*projected.*Transformer"):
        geo.distance(y, x, 0, 0)
    with pytest.raises(ValueError, match=r"latitude \(y\) of the geometry.*projected"):
        shapes.distance(shapely.Point(x, y), LINE)
    lat, lon = pyproj.Transformer.from_crs(32631, 4326).transform(x, y)
    assert geo.distance(lat, lon, 0, 3) == pytest.approx(y / 0.9996, abs=1e-3)


def test_a_grid_of_queries_in_xarray():
    grid, index = xr.Dataset(coords={"lat": [0, 5], "lon": [1, 2, 3]}), geo.PointIndex([0], [0])
    with pytest.raises(ValueError, match=r"xr\.broadcast\(lat, lon\)"):
        geo.pdist(grid.lat, grid.lon)
    assert index.nearest(grid.lat, grid.lon).distances[0, 0] == DEGREE
    assert index.nearest(*xr.broadcast(grid.lat, grid.lon)).distances[0, 0] == DEGREE


@pytest.mark.parametrize("names", [["van"], ("van",), ["van", "day"], [pl.col("day"), "van"]])
def test_names_are_not_taken_for_ids(names):
    table = pl.DataFrame({"lon": [0.0, 1, 50], "van": [*"aab"], "day": 1})
    with pytest.raises((TypeError, ValueError), match=r"ids .* pl\.col\(name\)"):
        table.select(geo.leg_lengths(0, pl.col("lon"), names))
    for ids in [pl.col("van"), pl.col("day")], [*"aab"]:
        legs = table.select(geo.leg_lengths(0, pl.col("lon"), ids)).to_series()
        assert legs.to_list() == [0, DEGREE, 0]
    with pytest.raises(ValueError, match="one value for each of 3 points, not 1"):
        table.select(geo.leg_lengths(0, pl.col("lon"), np.array([7])))


@needs_extensions
def test_an_m_that_polars_has_stripped_of_its_name():
    def column(coordinates):
        return pl.DataFrame(labelled(pa.ListArray.from_arrays([0, 2], coordinates), "linestring"))

    values = np.array([[0.0, 0, 5], [1, 0, 6]])
    kind = pa.list_(pa.field("xym", pa.float64()), 3)
    interleaved = column(pa.FixedSizeListArray.from_arrays(values.ravel(), type=kind))
    assert shapes.length(interleaved)[0] == DEGREE
    with pytest.warns(UserWarning, match="taken for z.*separated coordinates") as caught:
        shapes.densify(interleaved, 1e6)
    assert caught[0].filename == __file__
    separated = column(pa.StructArray.from_arrays([*map(pa.array, values.T)], [*"xym"]))
    assert shapely.from_wkb(shapes.densify(separated, 1e6)[0]).wkt == "LINESTRING M (0 0 5, 1 0 6)"


def test_columns_of_two_parquet_datasets_as_the_manual_has_them(tmp_path):
    for name, lon in ("a", 0), ("b", 1):
        points = pd.array([shapely.Point(lon, 0).wkb] * 8, pd.ArrowDtype(pa.binary()))
        table = pd.DataFrame({"key": range(8), name: points, "x": 1, "y": 2, "z": 3})
        dd.from_pandas(table, 4).to_parquet(tmp_path / name)
    with dask.config.set(scheduler="synchronous"):
        a, b = (dd.read_parquet(tmp_path / name) for name in "ab")
        both = a.merge(b[["key", "b"]], on="key")
        assert both.assign(d=shapes.distance(both.a, both.b)).compute().d.tolist() == [DEGREE] * 8
        a, b = a.persist(), b.persist()
        assert a.assign(d=shapes.distance(a.a, b.b)).compute().d.tolist() == [DEGREE] * 8
