"""Valid programs in Polars, Dask, pandas and Arrow, however their engines arrange the work."""

import pickle
import tracemalloc
import uuid

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import xarray as xr

import geodesic_core as geo
from geodesic_core._lazy import polars_expression
from tests.helpers.lazy import lazily
from tests.helpers.support import run_python, same_bits

TABLE = {"lat": [1.0, 999, 3, 40], "key": [1, 2, 3, 4]}
VALID = {"key": [1, 3, 4]}


@pytest.fixture(autouse=True)
def in_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("part", [lambda *x: geo.distance(*x), lambda *x: geo.inverse(*x).distance])
def test_polars_does_not_measure_rows_that_were_removed(engine, part):
    table, length = pl.LazyFrame(TABLE), part(pl.col("lat"), 0, 0, 0)
    valid = table.filter(pl.col("lat").abs() <= 90)
    for query in (
        valid.filter(length < 1e6),
        valid.sort("key").with_columns(d=length).filter(pl.col("d") < 1e6),
        table.join(pl.LazyFrame(VALID), on="key").filter(length < 1e6),
    ):
        assert sorted(query.collect(engine=engine)["key"]) == [1, 3]


@pytest.mark.sweep(3)
@pytest.mark.parametrize(
    "clean",
    [
        lambda t: t[t.lat.abs() <= 90],
        lambda t: t[t.lat.abs() <= 90].assign(other=1)[["lat", "key"]],
        lambda t: t.query("lat <= 90"),
        lambda t: t.merge(dd.from_pandas(pd.DataFrame(VALID), npartitions=1), on="key"),
        lambda t: t.merge(dd.from_pandas(pd.DataFrame(VALID), npartitions=2)).assign(more=1),
        lambda t: t.assign(unused=0).merge(pd.DataFrame(VALID))[["key", "lat"]],
    ],
)
def test_dask_does_not_measure_rows_that_were_removed(clean):
    table = clean(dd.from_pandas(pd.DataFrame(TABLE), npartitions=2))
    for length in geo.distance(table.lat, 0, 0, 0), geo.inverse(table.lat, 0, 0, 0).distance:
        assert sorted(table[length < 1e6].compute().key) == [1, 3]
        assert sorted(table[length < 1e6].key.compute()) == [1, 3]


@pytest.mark.sweep(4)
@pytest.mark.parametrize("errors", ["raise", "coerce"])
@pytest.mark.parametrize(
    "arguments",
    [
        lambda t: (t.key.mean() + t.lat, t.key, 0, 0),
        lambda t: (t.key.mean() * 2 - t.key.max() + t.lat, 0, 0, 0),
        lambda t: (t.lat, 0, t.lat.mean() - 9, 0),
        lambda t: (t.lat.mean() - 9, 0, t.lat, 0),
        lambda t: (t.lat - t.lat.mean() + 9, 0, 0, 0),
    ],
)
def test_a_mean_in_dask_is_of_the_rows_that_a_merge_left(arguments, errors):
    frame = pd.DataFrame(TABLE).merge(pd.DataFrame(VALID))
    expected = frame[geo.distance(*arguments(frame)) < 1e6].key.tolist()
    assert expected == [1, 3]
    table = dd.from_pandas(pd.DataFrame(TABLE), npartitions=2).merge(pd.DataFrame(VALID))
    near = geo.distance(*arguments(table), errors=errors) < 1e6
    assert sorted(table[near].compute().key) == expected


AFTER_A_JOIN = {
    "reset_index": lambda t: t.reset_index(),
    "reset_index, dropped": lambda t: t.reset_index(drop=True),
    "group": lambda t: t.groupby("key").mean().reset_index(),
    "sort": lambda t: t.sort_values("lat"),
    "set_index": lambda t: t.assign(new=-t.key).set_index("new"),
    "filter": lambda t: t[t.load > 0],
    "assign": lambda t: t.assign(lat=t.lat * 1),
    "select": lambda t: t[["key", "lat"]].assign(load=1),
}


@pytest.mark.sweep(6)
@pytest.mark.parametrize("errors", ["raise", "coerce"])
@pytest.mark.parametrize("partitions", [1, 2])
@pytest.mark.parametrize("second", ["reset_index, dropped", "filter", "select"])
@pytest.mark.parametrize("first", AFTER_A_JOIN)
def test_a_filter_in_dask_after_a_join_and_other_steps(first, second, partitions, errors):
    def kept(left, right):
        joined = left.join(right, how="inner")
        table = AFTER_A_JOIN[second](AFTER_A_JOIN[first](joined))
        return table[geo.distance(table.lat, 0, table.lat.mean() - 9, 0, errors=errors) < 1e6].key

    labels = [3, 2, 1, 0] if partitions == 1 else [0, 2, 4, 6]
    frames = pd.DataFrame(TABLE, labels), pd.DataFrame({"load": 1}, np.delete(labels, 1))
    assert sorted(kept(*frames)) == [1, 3]
    lazy = (dd.from_pandas(frame, partitions, sort=False) for frame in frames)
    assert sorted(kept(*lazy).compute()) == [1, 3]


def test_where_one_condition_holds_both_the_error_says_why():
    lat = pl.col("lat")
    with pytest.raises(ValueError, match=r'is 999.*Polars may evaluate.*errors="coerce"'):
        pl.LazyFrame(TABLE).filter((lat <= 90) | (geo.distance(lat, 0, 0, 0) < 1e6)).collect()
    table = dd.from_pandas(pd.DataFrame(TABLE), npartitions=2)
    with pytest.raises(ValueError, match=r'is 999.*Dask may evaluate.*errors="coerce"'):
        table[(table.lat <= 90) & (geo.distance(table.lat, 0, 0, 0) < 1e6)].compute()


@pytest.mark.parametrize("index", [range(12), [5, 2, 9, 1, 0, 3, 8, 8, 7, 6, 4, 11]])
@pytest.mark.parametrize("partitions", [(2, 5), (4, 1), (1, 3)])
def test_equal_indexes_in_different_partitions(index, partitions):
    lat, lon = pd.Series(np.arange(12.0), index), pd.Series(np.arange(12.0) ** 2, index)
    lazy = [
        dd.from_pandas(column, npartitions=n, sort=False)
        for column, n in zip((lat, lon), partitions, strict=True)
    ]
    found = lazily(geo.distance, *lazy, 0, 0).compute()
    pd.testing.assert_series_equal(found, geo.distance(lat, lon, 0, 0))
    assert same_bits(lazily(geo.cdist, *lazy, 0, 0).compute(), geo.cdist(lat, lon, 0, 0))


def test_lazy_scalars_and_the_index():
    frame = pd.DataFrame({"lat": [1.0, 2, 6], "lon": [4.0, 5, 9]}, index=[10, 20, 30])
    table, array = dd.from_pandas(frame, npartitions=2), da.from_array(frame.lat.to_numpy(), 2)
    cases = [
        ((table.lat, table.lon, table.lat.mean(), 0), (frame.lat, frame.lon, 3, 0)),
        ((table.lat.mean(), array.mean(), table.lat, table.lon), (3, 3, frame.lat, frame.lon)),
        ((array, table.lon.mean(), 0, 0), (frame.lat, 6, 0, 0)),
        ((table.lat.mean(), 0, 0, 0), (3, 0, 0, 0)),
        ((table.index, table.lon, 0, 0), (frame.index, frame.lon, 0, 0)),
    ]
    for lazy, eager in cases:
        assert same_bits(lazily(geo.distance, *lazy).compute(), geo.distance(*eager))


def test_lazy_cdist_beside_other_containers():
    values = [1.0, None, 3]
    expected = geo.cdist([4, 5, 6], values, values, [7, 8, 9])
    nullable = pd.Series(values, dtype="Float64")
    for lat in (
        da.from_array(np.array([4.0, 5, 6]), 2),
        xr.DataArray([4.0, 5, 6]).chunk(2),
        dd.from_pandas(pd.Series([4, 5, 6], dtype="Int64"), npartitions=2),
    ):
        for column in nullable, pl.Series(values), pa.array(values):
            matrix = lazily(geo.cdist, lat, column, column, [7, 8, 9])
            assert isinstance(matrix, da.Array)
            np.testing.assert_array_equal(matrix.compute(), expected)


def test_lazy_cdist_keeps_labels():
    a = xr.DataArray([1.0, 2], {"place": ["x", "y"]})
    column, lazy = pd.Series([1.0, 2]), da.ones(2)
    for values in (
        (a.chunk(1), a[::-1].chunk(1), 0, 0),
        (lazy, lazy, a, a[::-1]),
        (lazy, lazy, column, column[::-1]),
        (dd.from_pandas(column), column[::-1], 0, 0),
    ):
        with pytest.raises(ValueError, match=r"align|exact"):
            geo.cdist(*values).compute()


def test_pandas_indexes_that_are_equal():
    days = pd.date_range("2020", periods=2)
    for a, b in [
        (days.as_unit("s"), days.as_unit("ns")),
        [pd.MultiIndex.from_arrays([days.as_unit(unit), [1, 2]]) for unit in ("s", "ns")],
        (pd.RangeIndex(2), pd.Index([0, 1])),
    ]:
        assert geo.distance(pd.Series([1, 2], a), pd.Series([3, 4], b), 0, 0).index is a


def test_ranges_are_compared_without_their_values():
    a, b = (pd.Series(np.zeros(10**6), pd.RangeIndex(10**6)) for _ in range(2))
    out = np.empty(len(a))
    tracemalloc.start()
    geo.distance(a, b, 0, 0, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4e6


VAN, DAY = list("aaabb"), [1, 1, 2, 2, 2]
NAMES = list("xxyzz")


def arrow_ids():
    yield pa.table({"van": VAN, "day": DAY})
    struct = pa.StructArray.from_arrays([VAN, DAY], ["van", "day"])
    yield from (struct, pa.chunked_array([struct[:1], struct[1:]]))
    yield pd.Series(struct, dtype=pd.ArrowDtype(struct.type))
    yield pc.run_end_encode(pa.array(["w", *NAMES]))[1:]
    if hasattr(pa, "uuid"):
        yield pa.array([uuid.UUID(int=ord(name)).bytes for name in NAMES], pa.uuid())
    yield pa.DictionaryArray.from_arrays([0, 0, 1, 2, 2], pa.array(list("xyz"), pa.string_view()))
    yield pa.DictionaryArray.from_arrays([0, 3, 1, 2, 2], list("xyzx"))


@pytest.mark.parametrize(
    "ids",
    [
        pd.DataFrame({"van": VAN, "day": DAY}),
        pd.MultiIndex.from_arrays([VAN, DAY]),
        pl.DataFrame({"van": VAN, "day": DAY}),
        pl.DataFrame({"van": VAN, "day": DAY}).to_struct(),
        pl.Series([uuid.UUID(int=ord(name)) for name in NAMES], dtype=pl.Object),
        [pd.Series(VAN), np.array(DAY)],
        [VAN, DAY],
        [*zip(VAN, DAY, strict=True)],
        np.column_stack([VAN, DAY]),
        np.rec.fromarrays([VAN, DAY]),
        *arrow_ids(),
    ],
    ids=lambda ids: type(ids).__name__,
)
def test_ids_of_several_columns_and_in_every_encoding(ids):
    legs = geo.leg_lengths([1, 2, 3, 4, 5], 0, ids)
    assert (legs > 0).tolist() == [False, True, False, False, True]


def test_a_null_in_any_column_of_ids_is_a_missing_id():
    struct = pa.array([{"a": 1}, {"a": 1}, None, {"a": 1}])
    for ids in pd.DataFrame({"a": 1, "b": [1, 1, None, 1]}), struct, pl.Series(struct):
        assert np.isnan(geo.leg_lengths([1, 2, 3, 4], 0, ids)).tolist() == [0, 0, 1, 1]
    with pytest.raises(ValueError, match="different indexes"):
        geo.leg_lengths(pd.Series([1, 2]), 0, pd.DataFrame({"a": 1, "b": 2}, index=[1, 0]))


def test_an_old_polars_is_named():
    code = """
        import polars as pl, geodesic_core as geo
        pl.__version__ = "1.31.0"
        assert len(geo.distance(pl.Series([1.0]), 0, 0, 0)) == 1
        geo.distance(pl.col("lat"), 0, 0, 0)
    """
    assert "need Polars 1.32.3 or later, not 1.31.0" in run_python(code, check=False).stderr


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
@pytest.mark.parametrize("nulls", [False, True])
def test_the_parts_of_a_polars_result_are_solved_once(engine, nulls, monkeypatch):
    lat = np.linspace(-90, 90, 300_001)
    table = pl.DataFrame({"lat": lat}).with_columns(
        pl.col("lat").replace(90, None if nulls else 90)
    )
    solved, solve = [], polars_expression._solve
    counting = lambda *given: solved.append(len(given[2][0])) or solve(*given)  # noqa: E731
    monkeypatch.setattr(polars_expression, "_solve", counting)
    line = geo.inverse(pl.col("lat"), pl.col("lat") / 2, 5, pl.lit(6))
    for _ in range(2):
        found = table.lazy().select(*line).collect(engine=engine)
        assert same_bits(found.to_numpy().T[:, :-1], geo.inverse(lat[:-1], lat[:-1] / 2, 5, 6))
    assert sum(solved) == 2 * len(lat)
    stored = pickle.loads(pickle.dumps(line.azimuth))
    assert table.select(stored).equals(found.select("azimuth"))
