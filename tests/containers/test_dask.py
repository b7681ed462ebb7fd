"""Lazy results, computed on a cluster of two processes."""

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import geodesic_core as geo
from tests.helpers.dask_files import STEPS, check_legs, read
from tests.helpers.elementwise import every_function, parts
from tests.helpers.pairs import pairs
from tests.helpers.support import same_bits

ROWS = np.array(pairs("random", 1000))


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",  # any free port: with None, Dask still takes 8787
    }
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(autouse=True)
def nothing_is_computed_unasked():
    def refuse(*args, **kwargs):
        raise AssertionError("a lazy argument was computed")

    with dask.config.set(scheduler=refuse):
        yield


def computed(client, result):
    return dask.compute(*parts(result), scheduler=client)


@pytest.mark.sweep(4)
@every_function
def test_arrays(client, function):
    values = ROWS[0, :7, None], ROWS[1], 5, ROWS[3]
    result = function(
        da.from_array(values[0], 3), da.from_array(values[1], 300), *values[2:], unit="km"
    )
    expected = parts(function(*values, unit="km"))
    assert [(part.shape, part.dtype) for part in parts(result)] == [
        (e.shape, e.dtype) for e in expected
    ]
    assert same_bits(computed(client, result), expected)


def test_options_tell_graphs_apart(client):
    lat = da.from_array(ROWS[0], 400)
    choices = [
        {},
        {"unit": "km"},
        {"ellipsoid": "Mars"},
        {"ellipsoid": geo.Ellipsoid(geo.WGS84.a, 0.1)},
    ]
    lazy = tuple(geo.distance(lat, 0, 0, 0, **options) for options in choices)
    assert same_bits(computed(client, lazy), [geo.distance(ROWS[0], 0, 0, 0, **o) for o in choices])
    assert geo.distance(lat, 0, 0, 0).name == lazy[0].name


@pytest.mark.sweep(4)
@every_function
def test_dataframe_columns(client, function):
    frame = pd.DataFrame({"lat": ROWS[0], "lon": pd.array(ROWS[1])}, np.arange(1000) // 2)
    frame.iloc[3, 1] = pd.NA
    lazy = dd.from_pandas(frame, npartitions=3)
    result, expected = (function(table.lat, table.lon, 5, 6) for table in (lazy, frame))
    for meta, found, series in zip(
        parts(result), computed(client, result), parts(expected), strict=True
    ):
        assert meta.dtype == series.dtype
        pd.testing.assert_series_equal(found, series, check_exact=True)


def test_dask_backed_xarray(client):
    lat, lon = xr.DataArray(ROWS[0], dims="y"), xr.DataArray(ROWS[1, :9], dims="x")
    result = geo.inverse(lat.chunk(300), lon, 5, 6)
    assert result.azimuth.chunks == ((300, 300, 300, 100), (9,))
    for found, expected in zip(computed(client, result), geo.inverse(lat, lon, 5, 6), strict=True):
        xr.testing.assert_identical(found, expected)


def test_cdist_is_a_lazy_blocked_matrix(client):
    first = da.from_array(ROWS[0], 400), da.from_array(ROWS[1], 400)
    matrix = geo.cdist(*first, da.from_array(ROWS[2], 500), da.from_array(ROWS[3], 500), unit="mi")
    assert matrix.chunks == ((400, 400, 200), (500, 500))
    assert same_bits(computed(client, matrix)[0], geo.cdist(*ROWS, unit="mi"))
    frame = dd.from_pandas(pd.DataFrame(ROWS.T), npartitions=3)
    assert same_bits(
        computed(client, geo.cdist(frame[0], frame[1], *ROWS[2:]))[0], geo.cdist(*ROWS)
    )
    many = da.zeros(200_000, chunks=100_000)
    assert 8 * np.prod(geo.cdist(many, many, many, many).chunksize) <= 128 * 2**20


def test_an_index_sent_to_the_workers(client):
    index = geo.PointIndex(*ROWS[:2])
    found = client.submit(geo.PointIndex.nearest, client.scatter(index), *ROWS[2:]).result()
    assert same_bits(found, index.nearest(*ROWS[2:]))


@pytest.mark.parametrize(
    "function",
    [
        geo.path_length,
        lambda a, b: geo.leg_lengths(a, 0, b).compute(),
        lambda a, b: geo.distance(a, b, 0, 0).compute(),
        lambda a, b: geo.cdist(a, b, 0, 0).compute(),
    ],
)
def test_columns_are_never_paired_by_position(function):
    column = pd.Series([10.0, 20, 30, 40])
    with (
        dask.config.set(scheduler="synchronous"),
        pytest.raises(ValueError, match="different indexes"),
    ):
        function(*(dd.from_pandas(c, npartitions=2, sort=False) for c in (column, column[::-1])))


def test_errors(client):
    for function in geo.distance, geo.cdist:
        with pytest.raises(ValueError, match=r"lat1 \(4,\), lon1 \(3,\)"):
            function(da.ones(4), da.ones(3), 0, 0)
    with pytest.raises(TypeError, match="lat1 takes real numbers"):
        geo.distance(da.from_array(np.array(["1"])), 0, 0, 0)
    with pytest.raises(TypeError, match="to_numeric"):
        geo.distance(dd.from_pandas(pd.Series(["1"])), 0, 0, 0)
    with pytest.raises(TypeError, match="lon1 must be a Dask column or a number"):
        geo.distance(dd.from_pandas(pd.Series([1])), [0], 0, 0)
    lazy = geo.distance(da.from_array([0, 91]), 0, 0, 0)
    with pytest.raises(ValueError, match=r"is 91\.0"):
        computed(client, lazy)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("step", ["as read", "middle emptied", "merge"])
def test_legs_of_files(client, tmp_path, step):
    with dask.config.set(scheduler=client):
        check_legs(STEPS[step](read(tmp_path, "parquet", 4)))
