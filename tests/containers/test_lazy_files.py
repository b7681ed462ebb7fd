"""Lazy functions on tables that are read from files, and pass through other steps first."""

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyproj
import pytest
from distributed import Client, LocalCluster

import geodesic_core as geo
from tests.helpers.elementwise import FUNCTIONS, parts
from tests.helpers.lazy import lazily
from tests.helpers.support import same_bits

TABLE = pd.DataFrame(
    {
        "fix": range(12),
        "lat": np.arange(12.0).cumsum(),
        "lon": np.arange(12.0) % 3,
        "height": np.arange(12.0) * 9e4,
        "van": list("aaaaabbbbbcc"),
        "unused": 1.5,
    }
)
VANS = pd.DataFrame({"van": list("abc"), "load": [1, 2, 3]})
STEPS = {
    "as read": lambda d: d,
    "first emptied": lambda d: d[d.fix > 5],
    "middle emptied": lambda d: d[(d.fix < 2) | (d.fix > 9)],
    "last emptied": lambda d: d[d.fix < 4],
    "all emptied": lambda d: d[d.fix < 0],
    "reset_index": lambda d: d.reset_index(drop=True),
    "merge": lambda d: d.merge(VANS, on="van"),
    "sort_values": lambda d: d.assign(key=d.fix * 5 % 12).sort_values("key"),
    "set_index": lambda d: d.set_index("fix", drop=False),
    "concat": lambda d: dd.concat([d, d.assign(fix=d.fix + 12, lon=d.lon + 1)]),
    "repartition": lambda d: d.repartition(npartitions=2),
}


def read(folder, kind, files):
    for i, rows in enumerate(np.array_split(range(12), files)):
        getattr(TABLE.iloc[rows], f"to_{kind}")(folder / f"{i}.{kind}", index=False)
    return getattr(dd, f"read_{kind}")(str(folder / f"*.{kind}"))


def by_pyproj(frame, ids=False, height=False):
    lat, lon, h, van = (frame[name].to_numpy() for name in ("lat", "lon", "height", "van"))
    legs = np.zeros(len(frame))
    for i in range(1, len(frame)):
        flat = pyproj.Geod(ellps="WGS84").inv(lon[i - 1], lat[i - 1], lon[i], lat[i])[2]
        legs[i] = np.hypot(flat, height * (h[i] - h[i - 1])) * (not ids or van[i] == van[i - 1])
    return legs


def check_legs(table):
    frame, _ = table.compute(), table.divisions  # which Dask samples a sort for
    legs = lazily(geo.leg_lengths, table.lat, table.lon)
    np.testing.assert_allclose(legs.compute(), by_pyproj(frame), 0, 1e-7)
    table["m"] = lazily(
        lambda: geo.leg_lengths(table.lat, table.lon, table.van, height=table.height)
    )
    expected = frame.assign(m=by_pyproj(frame, True, True))
    pd.testing.assert_frame_equal(table.compute().astype({"m": float}), expected, rtol=1e-12)
    later = table[table.lon > 0][["fix", "m"]].compute().astype(float)
    np.testing.assert_allclose(later, expected[expected.lon > 0][["fix", "m"]], 0, 1e-7)
    assert table.m.sum().compute() == pytest.approx(expected.m.sum())


@pytest.fixture(autouse=True)
def one_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize(
    ("kind", "files"), [("parquet", 2), ("parquet", 3), ("parquet", 6), ("csv", 4)]
)
def test_legs(tmp_path, kind, files, step):
    if (files, step) == (2, "sort_values"):
        pytest.skip("Dask itself loses this sort when any column is assigned, even d.lat * 2")
    check_legs(STEPS[step](read(tmp_path, kind, files)))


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


def test_legs_on_a_cluster(tmp_path):
    options = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**options) as cluster, Client(cluster, set_as_default=False) as client:  # noqa: SIM117
        with dask.config.set(scheduler=client):
            for step in "as read", "middle emptied", "merge":
                check_legs(STEPS[step](read(tmp_path, "parquet", 4)))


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
