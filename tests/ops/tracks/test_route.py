"""Routes, and tracks inside the queries of Polars and Dask."""

import pickle

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyproj
import pytest
import shapely

import geodesic_core as geo
from tests.helpers.lazy import lazily
from tests.helpers.lines import to_edges, wander
from tests.helpers.support import angle_gap, position_gap, same_bits

GEOD = pyproj.Geod(ellps="WGS84")


@pytest.mark.parametrize(("n", "step"), [(2, 1e7), (30, 1e6), (400, 50)])
def test_at_and_locate_against_pyproj(n, step):
    rng = np.random.default_rng(n)
    xy = shapely.get_coordinates(wander(rng, n, step))
    route = geo.Route(xy[:, 1].repeat(2), xy[:, 0].repeat(2))
    azimuths, _, legs = GEOD.inv(*xy[:-1].T, *xy[1:].T)
    assert route.length == pytest.approx(legs.sum(), abs=1e-6)

    leg = rng.integers(0, n - 1, 40)
    part = legs[leg] * rng.uniform(0.05, 0.95, 40)
    along = np.append(0, legs.cumsum())[leg] + part
    lon, lat, back = GEOD.fwd(*xy[leg].T, azimuths[leg], part)
    found = route.at(along)
    assert position_gap(found.lat, found.lon, lat, lon).max() < 1e-6
    assert angle_gap(found.azimuth, back + 180).max() < 1e-7
    assert np.abs(route.locate(*found[:2]).along - along).max() < 1e-6

    offset = rng.choice([-1, 1], 40) * step * 1e-4
    x, y, _ = GEOD.fwd(lon, lat, back - 90, offset)
    beside = route.locate(y, x)
    assert np.abs(np.subtract(beside[:2], [along, offset])).max() < 1e-6
    assert position_gap(beside.lat, beside.lon, lat, lon).max() < 1e-6
    for point in (0, 90), (xy[0, 0] + 180, -xy[0, 1]), (20, 10):
        assert abs(route.locate(*point[::-1]).offset) == pytest.approx(
            to_edges(point, xy[:-1], xy[1:]), abs=1e-6
        )


def test_ends_ties_bends_and_poles():
    loop = geo.Route([0, 0, 1, 0], [179, -179, 180, 179])
    assert loop.at(-5) == (0, 179, 90)
    assert loop.at(1e9)[:2] == loop.at(loop.length)[:2] == (0, 179)
    assert loop.locate(0, 178).along == 0
    there_and_back = geo.Route([10, 20, 10], [10, 30, 10])
    assert there_and_back.locate(12, 21).along < there_and_back.length / 2
    assert there_and_back.locate(12, 21).offset > 0
    for turn in 1, -1:  # all round the outside of a sharp bend
        bend = geo.Route([0, 0, 0.1 * turn], [0, 1, 0])
        lat, lon, _ = geo.direct(0, 1, 90 + turn * np.array([-80, 0, 80]), 1000)
        np.testing.assert_allclose(bend.locate(lat, lon).offset, 1000 * turn)
    over = geo.Route([80, 90, 80], [0, 0, 180])
    assert over.at(0.75 * over.length)[1:] == pytest.approx((-180, 180))
    assert over.locate(85, 90)[:2] == pytest.approx((over.length / 2, geo.distance(85, 0, 90, 0)))
    dot = geo.Route(5, 6)
    assert (dot.length, dot.at(7), dot.locate(5, 5)) == (
        0,
        (5, 6, 0),
        (0, geo.distance(5, 6, 5, 5), 5, 6),
    )


def test_options_containers_and_errors():
    route = geo.Route([0, 0, 1], [0, 1, 1], unit="km")
    assert route.at(5000, unit="m") == pytest.approx(route.at(5))
    assert np.degrees(route.at(5, radians=True)) == pytest.approx(route.at(5))
    assert route.at(pl.Series([5.0, None, np.inf]), errors="coerce").lon.null_count() == 2
    table = pl.DataFrame({"lat": [0.5, None]}).select(*route.locate(pl.col("lat"), 2))
    assert table.rows() == [route.locate(0.5, 2), (None,) * 4]
    many = np.linspace(-1, 2, 20_000)
    assert same_bits(
        route.locate(many, 0.3, workers=2), np.transpose([route.locate(x, 0.3) for x in many])
    )
    stored = pickle.dumps(route)
    assert b"geodesic_core._" not in stored
    assert pickle.loads(stored).at(150) == route.at(150)
    with pytest.raises(ValueError, match="row 1 is missing"):
        geo.Route([0, None, 2], 0)
    with pytest.raises(ValueError, match=r"lat\[1\] is 91"):
        route.locate([0, 91], 0)
    with pytest.raises(AttributeError, match="cannot be changed"):
        route.length = 1


FLEET = pd.DataFrame(
    {
        "van": list("aaabbbbccd"),
        "day": [1, 1, 2, 2, 2, None, 2, 2, 2, 2],
        "lat": [1, 2, 4, 50, 51, 53, 50, None, 8, 9],
        "lon": [0, 1, 0, 3, 9, 4, 2, 0, 0, 0.0],
    }
)


@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_tracks_in_polars(engine):
    table, lat, lon = (
        pl.from_dict(FLEET.to_dict("list")).fill_nan(None).lazy(),
        pl.col("lat"),
        pl.col("lon"),
    )
    legs = table.select(
        over=geo.leg_lengths(lat, lon).over("van"),
        by_id=geo.leg_lengths(lat, lon, pl.col("van")),
        by_two=geo.leg_lengths(lat, lon, [pl.col("van"), pl.col("day")]),
    ).collect(engine=engine)
    for name, ids in ("over", FLEET.van), ("by_id", FLEET.van), ("by_two", FLEET[["van", "day"]]):
        np.testing.assert_array_equal(legs[name], geo.leg_lengths(FLEET.lat, FLEET.lon, ids))
    totals = table.group_by("van").agg(
        km=geo.path_length(lat, lon, unit="km"), area=geo.polygon_area(lat, lon, True)
    )
    for van, km, area in totals.collect(engine=engine).rows():
        own = FLEET[FLEET.van == van]
        expected = (
            geo.path_length(own.lat, own.lon, unit="km"),
            geo.polygon_area(own.lat, own.lon, True),
        )
        assert (km, area) == ((None, None) if van == "c" else expected)
    whole = table.drop_nulls().select(geo.path_length(lat, 0)).collect(engine=engine)
    assert whole.item() == geo.path_length(FLEET.dropna().lat, 0)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("partitions", [1, 3, 10])
@pytest.mark.parametrize("ids", [None, "van", ["van", "day"]])
def test_legs_of_dask_columns_cross_the_joins(partitions, ids):
    table = dd.from_pandas(FLEET, npartitions=partitions)
    table = table[table.lon != 3]  # which may leave a partition empty
    frame = table.compute()
    legs = lazily(geo.leg_lengths, table.lat, table.lon, ids and table[ids])
    expected = geo.leg_lengths(frame.lat, frame.lon, ids and frame[ids])
    with dask.config.set(scheduler="synchronous"):
        pd.testing.assert_series_equal(legs.compute(), expected)
        assert table.assign(leg=legs).leg.compute().equals(expected)
        assert legs.partitions[-1].compute().iloc[-1] == expected.iloc[-1]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("vertices", [3, 4])
def test_a_leg_from_pole_to_pole_keeps_its_meridian_when_the_pole_repeats(side, vertices):
    lat, lon = side * np.array([-90, 90, 90, 10]), np.array([137, 75, 0, -160])
    route = geo.Route(lat[:vertices], lon[:vertices])
    quarter = GEOD.inv(0, 0, 0, 90)[2]
    assert route.locate(0, 75)[:2] == pytest.approx((quarter, 0), abs=1e-6)
    assert route.at(2 * quarter + 1e5).lon == pytest.approx(-160 if vertices == 4 else 75)
