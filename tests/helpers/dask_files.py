"""A small table that Dask reads from files, steps to put it through, and a check of its legs."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyproj
import pytest

import geodesic_core as geo
from tests.helpers.lazy import lazily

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
    frame, _ = table.compute(), table.divisions  # Dask finds a sort's divisions by sampling.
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
