"""Groups and windows in Polars give what each group does alone, in a few calls of Python."""

import math

import numpy as np
import polars as pl
import pytest
import shapely

import geodesic_core as geo
from geodesic_core._containers.job import Job
from geodesic_core._ops import sequences

LAT, LON, HEIGHT = pl.col("lat"), pl.col("lon"), pl.col("height")
engines = pytest.mark.parametrize("engine", ["in-memory", "streaming"])


def trips(count=300):
    """Of 1 to 12 fixes, in no order. Some have a null, and some a NaN."""
    rng = np.random.default_rng(0)
    trip = rng.permutation(np.arange(count).repeat(np.arange(count) % 12 + 1))
    lat, lon, height = rng.uniform(40, 41, (3, len(trip)))
    lon[rng.random(len(trip)) < 0.02] = np.nan
    table = pl.DataFrame({"trip": trip, "lat": lat, "lon": lon, "height": height * 1e4})
    return table.with_columns(table["lat"].set(pl.Series(rng.random(len(trip)) < 0.02), None))


TOTALS = {
    "length": lambda lat, lon, height, **options: geo.path_length(lat, lon, **options),
    "climb": lambda lat, lon, height, **options: geo.path_length(
        lat, lon, height=height, **options
    ),
    "area": lambda lat, lon, height, **options: geo.polygon_area(lat, lon, True, **options),
    "meridian": lambda lat, lon, height, **options: geo.path_length(lat, 5, **options),
}


@pytest.mark.sweep(4)
@engines
@pytest.mark.parametrize("name", TOTALS)
def test_each_total_is_that_of_its_group_alone(engine, name):
    table, total = trips(), TOTALS[name]
    query = table.lazy().group_by("trip").agg(found=total(LAT, LON, HEIGHT))
    found = dict(query.collect(engine=engine).rows())
    for (trip,), group in table.group_by("trip"):
        if group["lat"].null_count():
            assert found[trip] is None
        else:
            alone = total(group["lat"], group["lon"], group["height"])
            assert found[trip] == pytest.approx(alone, rel=4e-16, abs=0, nan_ok=True)
    spread = table.lazy().select("trip", found=total(LAT, LON, HEIGHT).over("trip"))
    assert all(repr(found[trip]) == repr(x) for trip, x in spread.collect(engine=engine).rows())


@pytest.mark.parametrize("name", TOTALS)
def test_empty_groups_and_invalid_fixes(name):
    table = pl.DataFrame(
        {"trip": [0, 1, 1, 2, 3], "lat": [-1.0, 1, 2, 91, 3], "lon": 0.0, "height": 0.0}
    )
    columns = [column.filter(LAT > 0) for column in (LAT, LON, HEIGHT)]
    groups = table.group_by("trip", maintain_order=True)
    found = groups.agg(x=TOTALS[name](*columns, errors="coerce"))["x"].to_list()
    assert found == [0, 0 if name == "area" else geo.distance(1, 0, 2, 0), None, 0]
    with pytest.raises(ValueError, match=r"lat\[\d\] is 91"):
        groups.agg(x=TOTALS[name](*columns))
    assert table.clear().select(TOTALS[name](LAT, LON, HEIGHT)).item() == 0


def test_long_groups_keep_the_accuracy_of_the_sum():
    lat = np.tile(np.linspace(60, 60.1, 50_000), 3)
    table = pl.DataFrame({"trip": np.arange(3).repeat(50_000), "lat": lat})
    exact = math.fsum(geo.leg_lengths(lat[:50_000], 24))
    found = table.group_by("trip").agg(x=geo.path_length(LAT, 24))["x"]
    assert (found - exact).abs().max() <= math.ulp(exact)


@engines
@pytest.mark.parametrize("scale", [lambda x: x, lambda x: x * 1])
def test_the_distance_to_each_groups_first_fix(engine, scale):
    table = trips().drop_nulls()
    line = geo.inverse(scale(LAT), scale(LON), LAT.first(), LON.first())
    found = table.lazy().select(part.over("trip") for part in line).collect(engine=engine)
    first = table.select(LAT.first().over("trip"), LON.first().over("trip"))
    expected = geo.inverse(table["lat"], table["lon"], *first)
    assert found.equals(pl.DataFrame(expected._asdict()))


def test_aggregates_alone_give_one_value_for_each_group():
    table = trips().drop_nulls()
    ends = LAT.first(), LON.first(), LAT.last(), LON.last()
    found = table.group_by("trip").agg(
        *(x.alias(f"{i}") for i, x in enumerate(ends)), x=geo.distance(*ends)
    )
    assert found["x"].equals(geo.distance(*found["0", "1", "2", "3"]))


@pytest.mark.parametrize(
    "make",
    [
        lambda: geo.distance(LAT, LON, LAT.mean(), LON.mean()).max(),
        lambda: geo.leg_lengths(LAT, LON, pl.col("trip") // 2).sum(),
        lambda: geo.shapes.area(pl.col("shape")).sum(),
        lambda: geo.path_length(LAT, LON),
        lambda: geo.polygon_area(LAT, LON),
    ],
)
@pytest.mark.skipif(
    not hasattr(LAT.meta, "is_scalar"), reason="this Polars cannot tell a mean from a column"
)
def test_python_is_not_called_for_each_group(make, monkeypatch):
    table, calls = trips().with_columns(shape=pl.lit(shapely.box(0, 0, 1, 1).wkb)), []
    for owner, name in (Job, "in_query"), (sequences, "sum_sequences"):
        inner = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *x, inner=inner: calls.append(1) or inner(*x))
    assert table.group_by("trip").agg(x=make()).height == 300
    assert 1 <= len(calls) <= 4


SMALL = pl.DataFrame(
    {
        "trip": [1, 2, 1, 2, 1],
        "time": [5, 4, 1, 2, 3],
        "lat": [30.0, 20, 10, 5, 15],
        "lon": [1.0, 2, 3, 4, 5],
    }
)


def test_a_selector_of_several_columns_gives_a_result_for_each():
    found = SMALL.select(geo.distance(pl.col("lat", "lon"), pl.col("time"), 0, 0))
    for name in "lat", "lon":
        assert found[name].equals(geo.distance(SMALL[name], SMALL["time"], 0, 0))
    lengths = SMALL.select(geo.path_length(pl.col("lat", "lon"), 2)).row(0)
    assert lengths == (geo.path_length(SMALL["lat"], 2), geo.path_length(SMALL["lon"], 2))


def test_a_distance_may_be_the_condition_of_a_join():
    found = SMALL.select("lat").join_where(SMALL.select("lon"), geo.distance(LAT, LON, 0, 0) < 2e6)
    table = geo.distance(SMALL["lat"].to_numpy()[:, None], SMALL["lon"].to_numpy(), 0, 0)
    assert found.height == (table < 2e6).sum()


def test_one_row_of_each_group_is_broadcast():
    earliest = [x.filter(pl.col("time") == pl.col("time").min()) for x in (LAT, LON)]
    found = SMALL.group_by("trip", maintain_order=True).agg(x=geo.distance(LAT, LON, *earliest))
    assert found["x"][0].to_list() == geo.distance([30, 10, 15], [1, 3, 5], 10, 3).tolist()


def test_totals_of_sorted_columns_and_of_aggregates():
    found = SMALL.group_by("trip", maintain_order=True).agg(
        x=geo.path_length(LAT.sort(), LON.sort()), y=geo.path_length(LAT.first(), LON.last())
    )
    assert found.row(0) == (1, geo.path_length([10, 15, 30], [1, 3, 5]), 0)


def test_an_error_names_the_column():
    with pytest.raises(Exception, match="the column 'lon' is String"):
        SMALL.cast({"lon": pl.String}).select(geo.distance(LAT, LON, 0, 0))
