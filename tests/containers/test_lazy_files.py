"""Lazy functions on tables that are read from files, and pass through other steps first."""

import dask
import numpy as np
import pandas as pd
import polars as pl
import pytest

import geodesic_core as geo
from tests.helpers.dask_files import STEPS, TABLE, by_pyproj, check_legs, read
from tests.helpers.elementwise import FUNCTIONS, parts
from tests.helpers.support import same_bits


@pytest.fixture(autouse=True)
def one_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.mark.sweep(3)
@pytest.mark.filterwarnings("ignore:the tracks look interleaved")  # as the sort leaves them
@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize(
    ("kind", "files"), [("parquet", 2), ("parquet", 3), ("parquet", 6), ("csv", 4)]
)
def test_legs(tmp_path, kind, files, step):
    if (files, step) == (2, "sort_values"):
        pytest.skip("Dask itself loses this sort when any column is assigned, even d.lat * 2")
    check_legs(STEPS[step](read(tmp_path, kind, files)))


@pytest.mark.sweep(1)
@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_some_partitions_of_the_legs(tmp_path, kind):
    table = read(tmp_path, kind, 3)
    legs, expected = geo.leg_lengths(table.lat, table.lon), by_pyproj(TABLE)
    np.testing.assert_allclose(legs.head(3), expected[:3], 0, 1e-7)
    np.testing.assert_allclose(legs.tail(3), expected[-3:], 0, 1e-7)
    # Dask may merge the files' partitions first, for its own running sum as for ours.
    rows = table.lat.mul(0).add(table.lon.mul(0)).add(1).cumsum().partitions[1].compute()
    np.testing.assert_allclose(
        legs.partitions[1].compute(), expected[rows.astype(int) - 1], 0, 1e-7
    )
    both = table.assign(m=legs)[["fix", "m"]]
    np.testing.assert_allclose(both.head(3).m, expected[:3], 0, 1e-7)
    np.testing.assert_allclose(both.tail(3).m, expected[-3:], 0, 1e-7)
    assert len(legs) == len(TABLE)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_every_other_lazy_function(tmp_path, kind, step):
    route = geo.Route([0, 40], [0, 3])
    functions = [
        *FUNCTIONS,
        lambda *row: geo.intersection(*row, 20, -50, 20, 50),
        lambda lat, lon, *_: route.locate(lat, lon),
        lambda lat, *_: route.at(lat * 1e4),
    ]
    functions = functions if step == "as read" else functions[:2]
    table = STEPS[step](read(tmp_path, kind, 4))
    frame = table.compute()
    found = {f"m{i}": parts(f(table.lat, table.lon, 5, 6))[0] for i, f in enumerate(functions)}
    found = table.assign(**found).compute()
    pd.testing.assert_frame_equal(found[frame.columns], frame)
    for i, function in enumerate(functions):
        assert same_bits(found[f"m{i}"], parts(function(frame.lat, frame.lon, 5, 6))[0])
    assert geo.path_length(table.lat, table.lon) == pytest.approx(by_pyproj(frame).sum())


LAT, LON, VAN = pl.col("lat"), pl.col("lon"), pl.col("van")


@pytest.mark.sweep(6)
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize(
    ("lazy", "eager"),
    [
        ((LAT, pl.lit(2.0)), (TABLE.lat, 2)),
        ((pl.lit(5), LON), (5, TABLE.lon)),
        ((LAT.last(), LON, VAN), (66, TABLE.lon, TABLE.van)),
        ((LAT, LON.first()), (TABLE.lat, 0)),
        ((LAT, LON, pl.lit("one")), (TABLE.lat, TABLE.lon)),
        ((LAT, LON, [VAN.first(), VAN]), (TABLE.lat, TABLE.lon, TABLE.van)),
        ((LAT, LON, [np.array([*TABLE.van]), np.arange(12) // 4]), None),
        ((LAT, LON, np.c_[pd.factorize(TABLE.van)[0], np.arange(12) // 4]), None),
        ((LAT, LON, [np.arange(12) // 4, VAN]), None),
    ],
)
def test_single_values_and_arrays_in_polars(tmp_path, lazy, eager, engine):
    eager = eager or (TABLE.lat, TABLE.lon, [TABLE.van, TABLE.fix // 4])
    read(tmp_path, "parquet", 3)
    table = pl.scan_parquet(tmp_path / "*.parquet")
    for height, plain in (None, None), (pl.col("height"), TABLE.height), (pl.lit(9), None):
        found = table.with_columns(
            legs=geo.leg_lengths(*lazy, height=height),
            whole=geo.path_length(*lazy[:2], height=height),
        ).collect(engine=engine)
        assert same_bits(found["legs"], geo.leg_lengths(*eager, height=plain))
        assert found["whole"][0] == pytest.approx(geo.path_length(*eager[:2], height=plain), 1e-14)


def test_single_values_in_polars_groups():
    table = pl.from_dict(TABLE.to_dict("list"))
    first = TABLE.groupby("van").lon.transform("first")
    found = table.select(geo.leg_lengths(LAT, LON.first()).over("van"))
    assert same_bits(found["lat"], geo.leg_lengths(TABLE.lat, first, TABLE.van))
    both = table.select(geo.leg_lengths(LAT, pl.lit(0)).over("van"))
    assert same_bits(both["lat"], geo.leg_lengths(TABLE.lat, 0, TABLE.van))
    totals = table.group_by("van").agg(m=geo.path_length(LAT, pl.lit(0))).sort("van")
    assert totals["m"].to_list() == [geo.path_length(own.lat, 0) for _, own in TABLE.groupby("van")]


def test_a_name_for_ids_is_refused_in_polars():
    with pytest.raises(TypeError, match=r"ids takes columns.*pl.col"):
        geo.leg_lengths(LAT, LON, "van")
