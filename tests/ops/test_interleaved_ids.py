"""The warning for a feed whose tracks are interleaved."""

import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import geodesic_core as geo

ROWS = np.arange(60)


def in_polars(ids):
    frame = pl.DataFrame({"lat": ROWS / 100, "id": ids})
    return frame.select(geo.leg_lengths(pl.col("lat"), 0, pl.col("id"))).to_series()


def in_lazy_polars(ids):
    frame = pl.LazyFrame({"lat": ROWS / 100, "id": ids})
    return frame.select(geo.leg_lengths(pl.col("lat"), 0, pl.col("id"))).collect().to_series()


def in_dask(ids):
    frame = dd.from_pandas(pd.DataFrame({"lat": ROWS / 100, "id": ids}), npartitions=2)
    return geo.leg_lengths(frame.lat, 0, frame.id).compute()


def eagerly(convert):
    return lambda ids: geo.leg_lengths(ROWS / 100, 0, convert(ids))


CALLS = {
    "array": eagerly(np.asarray),
    "text": eagerly(lambda ids: [*map(str, ids)]),
    "two columns": eagerly(lambda ids: [ids // 2, ids % 2]),
    "pandas": eagerly(pd.Series),
    "Arrow": eagerly(pa.array),
    "Polars": eagerly(pl.Series),
    "a Polars expression": in_polars,
    "a lazy Polars query": in_lazy_polars,
    "Dask": in_dask,
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("ids", [ROWS % 2, ROWS % 11, np.random.default_rng(0).integers(0, 5, 60)])
def test_interleaved_tracks_warn(name, ids):
    with pytest.warns(UserWarning, match=r"interleaved.*Sort by id and time.*over.*silence"):
        CALLS[name](ids)
    warnings.filterwarnings("ignore", "the tracks look interleaved")
    assert ((np.asarray(CALLS[name](ids))[1:] == 0) == (np.diff(ids) != 0)).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    "ids",
    [ROWS // 20, ROWS // 5 % 2, ROWS, np.minimum(ROWS, 45)],
    ids=["sorted", "long runs that recur", "one fix each", "mostly one fix each"],
)
def test_other_feeds_do_not_warn(name, ids):
    assert ((np.asarray(CALLS[name](ids))[1:] == 0) == (np.diff(ids) != 0)).all()


@pytest.mark.filterwarnings("error")
def test_missing_ids_start_no_track():
    assert np.isnan(geo.leg_lengths(ROWS / 100, 0, [1, None] * 30)[1:]).all()


def test_the_warning_points_at_the_caller():
    with pytest.warns(UserWarning, match="interleaved") as caught:
        geo.leg_lengths(ROWS / 100, 0, ROWS % 3)
    assert [warning.filename for warning in caught] == [__file__]
