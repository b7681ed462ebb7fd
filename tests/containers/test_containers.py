"""pandas, Polars, Arrow and xarray."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

import geodesic_core as geo
from tests.helpers.elementwise import every_function, parts
from tests.helpers.support import same_bits

LAT, LON = [10, None, 30], [20, 40, 60]
INDEX = pd.Index(list("xyx"), name="place")


def check_values(function, result, convert):
    for found, expected in zip(parts(result), parts(function(LAT, LON, 5, 6)), strict=True):
        assert same_bits(np.asarray(convert(found), float)[[0, 2]], expected[[0, 2]])


@every_function
@pytest.mark.parametrize(
    ("given", "returned"),
    [
        ("float32", "float64"),
        ("object", "float64"),
        ("category", "float64"),
        ("Int64", "Float64"),
        ("Float32", "Float64"),
        ("double[pyarrow]", "double[pyarrow]"),
        ("int16[pyarrow]", "double[pyarrow]"),
    ],
)
def test_pandas_series(function, given, returned):
    result = function(pd.Series(LAT, INDEX, given), pd.Series(LON, INDEX), 5, 6)
    check_values(function, result, lambda part: part.to_numpy(float, na_value=np.nan))
    assert parts(result)[0].dtype == returned
    assert parts(result)[0].isna().tolist() == [False, True, False]
    assert all(part.index.identical(INDEX) for part in parts(result))


def test_other_pandas_containers():
    frame = pd.DataFrame({"a": [1.0, 2], "b": pd.array([3, None])}, index=[7, 8])
    expected = geo.distance([[1, 3], [2, None]], 0, 0, 0)
    pd.testing.assert_frame_equal(
        geo.distance(frame, 0, 0, 0), pd.DataFrame(expected, [7, 8], ["a", "b"])
    )
    pd.testing.assert_index_equal(geo.distance(pd.Index([1, 2]), 0, 0, 0), pd.Index(expected[:, 0]))
    assert geo.distance(frame.b.array, 0, 0, 0).tolist() == [expected[0, 1], pd.NA]


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: geo.distance(a, 0, 0, b),
        lambda a, b: geo.cdist(a, b, 0, 0),
        lambda a, b: geo.leg_lengths(a, 0, ids=b),
        geo.path_length,
        geo.PointIndex,
    ],
)
def test_labels_are_never_paired_by_position(function):
    a = pd.Series([1, 2], ["x", "y"])
    with pytest.raises(ValueError, match="different indexes"):
        function(a, a[::-1])
    with pytest.raises(ValueError, match=r"align|exact"):
        function(a.to_xarray(), a[::-1].to_xarray())


@pytest.mark.parametrize(
    "dtype", [object, "str", "string[pyarrow]", "category", pd.ArrowDtype(pa.string())]
)
@pytest.mark.parametrize("function", [lambda a, b: geo.distance(0, 0, a, b), geo.pdist])
def test_a_text_column_is_named(function, dtype):
    with pytest.raises(TypeError, match=r"lon2? takes .* column 'east' holds text.*to_numeric"):
        function(0, pd.Series(["1.5", None], name="east", dtype=dtype))


def test_columns_that_do_not_fit():
    for column in pd.Series([1, 2]), pl.Series([1, 2]), pa.array([1, 2]):
        with pytest.raises(ValueError, match=r"shape \(3, 2\) does not fit"):
            geo.distance(column, np.zeros((3, 1)), 0, 0)
    for column in pd.Series(pd.to_datetime(["2020"])), pl.Series("east", ["1"]), pa.array(["1"]):
        with pytest.raises(TypeError, match="lon1 takes real numbers"):
            geo.distance(0, column, 0, 0)
    with pytest.raises(TypeError, match=r"lat1 \(xarray\), lon1 \(pandas\)"):
        geo.distance(xr.DataArray([1]), pd.Series([1]), 0, 0)


@every_function
@pytest.mark.parametrize("dtype", [pl.Float32, pl.Int64, pl.Decimal(5, 1)])
def test_polars_series(function, dtype):
    result = function(pl.Series(LAT).cast(dtype), pl.Series(LON), 5, 6)
    check_values(function, result, pl.Series.to_numpy)
    assert all(part.is_null().to_list() == [False, True, False] for part in parts(result))


def test_nan_and_null_stay_distinct():
    values = [None, np.nan]
    assert (
        str(geo.distance(pl.Series(values, dtype=pl.Float64), 0, 0, 0).to_list()) == "[None, nan]"
    )
    assert str(geo.distance(pa.array(values), 0, 0, 0).to_pylist()) == "[None, nan]"


@every_function
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_polars_expressions(function, engine):
    expressions = parts(function(pl.col("lat"), pl.col("lon"), pl.lit(5), Decimal(6)))
    query = pl.LazyFrame({"lat": LAT, "lon": LON}).select(
        **{str(i): e for i, e in enumerate(expressions)}
    )
    frame = query.collect(engine=engine)
    assert frame.schema == query.collect_schema()
    check_values(function, tuple(frame), pl.Series.to_numpy)
    assert frame.null_count().row(0) == (1,) * len(expressions)


def test_polars_queries_at_size(tmp_path):
    lat = np.linspace(-90, 90, 500_001)
    pl.DataFrame({"lat": lat, "group": np.arange(len(lat)) % 3}).write_parquet(
        tmp_path / "t", row_group_size=50_000
    )
    line = geo.inverse(pl.col("lat"), 0, 40.77, -73.98, unit="km")
    expected = geo.inverse(lat, 0, 40.77, -73.98, unit="km")
    table = pl.scan_parquet(tmp_path / "t")
    found = table.select(*line).collect(engine="streaming")
    assert found.columns == ["distance", "azimuth", "back_azimuth"]
    assert same_bits(found.to_numpy().T, expected)
    least = table.group_by("group").agg(line.distance.min()).sort("group").collect()
    assert least["distance"].to_list() == [expected.distance[i::3].min() for i in range(3)]


def test_a_list_beside_an_expression():
    found = pl.DataFrame({"lat": [1, 2]}).select(geo.distance(pl.col("lat"), [1, 2.5], 0, 0))
    assert same_bits(found.to_series(), geo.distance([1, 2], [1, 2.5], 0, 0))


def test_polars_expression_errors():
    with pytest.raises(ValueError, match="lat2 is 100"):
        geo.distance(pl.col("lat"), 0, 100, 0)
    with pytest.raises(TypeError, match="out cannot be used with lazy"):
        geo.distance(pl.col("lat"), 0, 0, 0, out=np.empty(1))
    with pytest.raises(ValueError, match=r"lat1\[1\] is 91"):
        pl.DataFrame({"lat": [0, 91]}).select(geo.distance(pl.col("lat"), 0, 0, 0))


@every_function
@pytest.mark.parametrize(
    "lat",
    [
        pa.array(LAT),
        pa.array([0, *LAT], pa.float32())[1:],
        pa.array(LAT, pa.decimal128(5, 1)),
        pa.array(LAT).dictionary_encode(),
        pa.chunked_array([LAT[:2], [], LAT[2:]], pa.float64()),
    ],
)
def test_arrow(function, lat):
    result = function(lat, pa.array(LON), pa.scalar(5), 6)
    check_values(function, result, np.asarray)
    for part in parts(result):
        assert isinstance(part, pa.ChunkedArray) == isinstance(lat, pa.ChunkedArray)
        assert part.is_null().to_pylist() == [False, True, False]


@every_function
def test_xarray_broadcasts_by_name(function):
    grid = xr.Dataset(coords={"lat": ("lat", [1, 2, 3], {"units": "degrees_north"}), "lon": [4, 5]})
    result = function(grid.lat, grid.lon, 5, xr.DataArray([6, 7], dims="lon"))
    expected = function([[1], [2], [3]], [4, 5], 5, [6, 7])
    for found, values in zip(parts(result), parts(expected), strict=True):
        xr.testing.assert_identical(
            found.rename(None), xr.DataArray(values, grid.coords, ("lat", "lon"))
        )


@pytest.mark.parametrize("make", [pd.Series, pl.Series, pa.array])
def test_columns_in_functions_that_are_not_elementwise(make):
    lat, lon = make(LAT), make(LON)
    assert same_bits(geo.cdist(lat, lon, lat, lon), geo.cdist(LAT, LON, LAT, LON))
    assert geo.PointIndex(lat, lon).nearest(lat, lon).indices.tolist() == [0, 3, 2]
    legs = geo.leg_lengths(make([1, 2, 3]), lon, ids=make(["a", "a", "b"]))
    assert isinstance(legs, type(make([1.0])))
    assert same_bits(legs, [0, geo.distance(1, 20, 2, 40), 0])


def test_out_with_a_column():
    out = np.empty(3)
    assert geo.distance(pd.Series(LAT), LON, 5, 6, out=out) is out
    assert same_bits(out, geo.distance(LAT, LON, 5, 6))


def test_periods_are_not_degrees():
    years = pa.array(pd.period_range("2020", periods=2, freq="Y"))
    in_pandas = pd.Series(years, dtype=pd.ArrowDtype(years.type))
    coded = pa.DictionaryArray.from_arrays([0, 1], years)
    for column in years, years[0], pa.chunked_array([years]), coded, in_pandas:
        with pytest.raises(TypeError, match="lat1 takes real numbers, not periods"):
            geo.distance(column, 0, 0, 0)
    assert geo.leg_lengths([1, 2], 0, ids=years).tolist() == [0, 0]
