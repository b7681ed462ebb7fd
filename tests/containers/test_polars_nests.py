"""Our functions inside each other and inside Polars' own give what eager calls give.

A nest is a tuple: the name of a step, and then its arguments, which are nests or numbers.
"""

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from polars.testing import assert_series_equal

import geodesic_core as geo
from tests.helpers.sweeps import examples, size

TABLE = pl.DataFrame(
    {
        "trip": [2, 0, 1, 0, 2, 2, 3, 0, 1, 2],
        "lat": [10.0, -0.0, 90, 35.5, None, -12.25, 7, 0, -90, 61],
        "lon": [-75.0, 0, 20, 18, 3.5, 3.5, -41, 0.25, 66, 12],
    }
).with_row_index("row")
INDEX = geo.PointIndex([0, 30, -45, 60], [0, 20, 10, -70], unit="km")
ORIGIN = b"\1\1\0\0\0" + bytes(16)  # a point, as WKB

# These take expressions or Series alike.
OURS = {
    "distance": lambda a, b: geo.distance(a, b, 5, 6, unit="km"),
    "azimuth": lambda a, b: geo.inverse(3, a, b, 4).azimuth,
    "end": lambda a, b: geo.distance(*geo.direct(a, b, 10, 1e5)[:2], 0, 0, errors="coerce"),
    "haversine": lambda a, b: geo.spherical.haversine(a, 1, 2, b, unit="km"),
}
TOTALS = {"path_length": lambda a, b: geo.path_length(a, b, unit="km")}
IN_ORDER = {"leg_lengths": lambda a, b: geo.leg_lengths(a, b, unit="km")}
# These take expressions.
ELEMENTWISE = {
    "negate": lambda x: -x,
    "ufunc": np.degrees,
    "map_batches": lambda x: x.map_batches(lambda s: s / 2, pl.Float64, is_elementwise=True),
    "list.eval": lambda x: pl.concat_list(x).list.eval(pl.element() * 2).list.first(),
    "when": lambda x: pl.when(x > 20).then(x).otherwise(1.0),
    "alias": lambda x: x.alias("other"),
}
REORDERING = {"reverse": lambda x: x.reverse(), "shift": lambda x: x.shift(1)}
AGGREGATES = {"first": lambda x: x.first(), "max": lambda x: x.max()}
POLARS = ELEMENTWISE | REORDERING | AGGREGATES
if pl.__version__.startswith("1."):  # 1.32 fails on some nests of these round any Python function
    del ELEMENTWISE["ufunc"], ELEMENTWISE["list.eval"]


def in_range(x):
    """Make any result a valid latitude."""
    return x % 90


def lazy(nest, column=pl.col):
    if not isinstance(nest, tuple):
        return column(nest) if isinstance(nest, str) else nest
    name, *arguments = nest
    step = (OURS | TOTALS | IN_ORDER | POLARS)[name]
    found = step(*(lazy(each, column) for each in arguments))
    return found if name in AGGREGATES else in_range(found)


def eager(nest, table):
    """Compute each step alone, on Series. An aggregate is a Series of one value."""
    if not isinstance(nest, tuple):
        return table[nest] if isinstance(nest, str) else nest
    name, *arguments = nest
    values = [eager(each, table) for each in arguments]
    if name in POLARS:
        found = values[0].to_frame("x").select(POLARS[name](pl.col("x"))).to_series()
    elif name in TOTALS:
        has_nulls = any(value.null_count() for value in values)
        found = pl.Series([None if has_nulls else TOTALS[name](*values)], dtype=pl.Float64)
    else:
        found = (OURS | IN_ORDER)[name](*values)
    return found if name in AGGREGATES else in_range(found)


def steps(names, *arguments):
    return st.tuples(st.sampled_from([*names]), *arguments)


def nests(depth, elementwise=False):
    """Return a strategy for nests that have a value for each row, and end in one of ours."""
    rows = st.sampled_from(["lat", "lon"])
    if depth:
        inner = rows | nests(depth - 1, elementwise)
        rows = inner | steps(ELEMENTWISE | ({} if elementwise else REORDERING), inner)
    others = rows | st.just(7.5)
    if not elementwise:
        one = steps(AGGREGATES, rows)
        others |= one | steps(TOTALS, rows, rows) | steps(OURS, one, one)
    found = steps(OURS, rows, others) | steps(OURS, others, rows)
    return found if elementwise else found | steps(IN_ORDER, rows, rows)


def check(found, expected):
    """A last bit of a total, which is summed in another order in a group, may grow in a nest."""
    assert_series_equal(found, expected, check_names=False, abs_tol=1e-6)


def in_each_group(nest):
    groups = TABLE.partition_by("trip")
    return pl.concat(group.with_columns(x=eager(nest, group)) for group in groups).sort("row")["x"]


engines = pytest.mark.parametrize("engine", ["in-memory", "streaming"])
samples, DEPTH = examples(40), size(1, 2)


@pytest.mark.parametrize("name", POLARS)
def test_each_step_as_one_of_two_arguments(name):
    for nest in ("distance", (name, "lat"), "lon"), ("end", "lat", (name, "lon")):
        check(TABLE.select(lazy(nest)).to_series(), eager(nest, TABLE))
        check(TABLE.select(lazy(nest).over("trip")).to_series(), in_each_group(nest))


@engines
@samples
@given(nests(DEPTH))
def test_in_a_select_and_a_filter(engine, nest):
    table, expected = TABLE.lazy(), eager(nest, TABLE)
    check(table.select(lazy(nest)).collect(engine=engine).to_series(), expected)
    kept = table.filter(lazy(nest) > 40.1).collect(engine=engine)
    assert kept["row"].equals(TABLE["row"].filter(expected > 40.1))


@engines
@samples
@given(nests(DEPTH))
def test_in_groups_and_windows(engine, nest):
    table, expected = TABLE.lazy(), in_each_group(nest)
    check(table.select(lazy(nest).over("trip")).collect(engine=engine).to_series(), expected)
    lists = table.group_by("trip").agg("row", x=lazy(nest)).collect(engine=engine)
    found = {row: x for _, rows, xs in lists.rows() for row, x in zip(rows, xs, strict=True)}
    check(pl.Series([found[row] for row in TABLE["row"]], dtype=pl.Float64), expected)


@engines
@samples
@given(nests(DEPTH, elementwise=True))
def test_on_the_fields_of_a_struct(engine, nest):
    fields = pl.struct("lat", "lon").struct.with_fields(x=lazy(nest, pl.field))
    found = TABLE.lazy().select(fields.struct.field("x")).collect(engine=engine)
    check(found.to_series(), eager(nest, TABLE))


def has_alias(nest):
    return isinstance(nest, tuple) and (nest[0] == "alias" or any(map(has_alias, nest[1:])))


@engines
@samples
@given(nests(1, elementwise=True).filter(lambda nest: not has_alias(nest)))
def test_in_the_condition_and_the_key_of_a_join(engine, nest):
    left, right = TABLE.select("row", "lat"), TABLE.select("lon", other="row")
    pairs = left.join(right, how="cross")
    expected = pairs.filter(eager(nest, pairs) > 40.1).select("row", "other").rows()
    # The last term makes the condition one of both tables.
    condition = (lazy(nest) > 40.1) | (pl.col("row") + pl.col("other") > 99)
    found = left.lazy().join_where(right.lazy(), condition).collect(engine=engine)
    assert sorted(found.select("row", "other").rows()) == sorted(expected)

    bands = pl.LazyFrame({"band": np.arange(9.0), "label": np.arange(9.0)})
    joined = TABLE.lazy().join(bands, left_on=lazy(nest) // 10, right_on="band", how="left")
    check(joined.collect(engine=engine).sort("row")["label"], eager(nest, TABLE) // 10)


@engines
def test_a_part_of_a_result_may_be_in_a_join(engine):
    table, depots = TABLE.drop_nulls(), pl.LazyFrame({"depot": range(4), "name": [*"abcd"]})
    key = INDEX.nearest(pl.col("lat"), pl.col("lon")).indices
    found = table.lazy().join(depots, left_on=key, right_on="depot").collect(engine=engine)
    nearest = INDEX.nearest(table["lat"], table["lon"]).indices
    assert found.sort("row")["name"].to_list() == ["abcd"[i] for i in nearest]

    near = geo.inverse(pl.col("lat"), 0, pl.col("lon"), 0).distance < 1e5
    found = table.lazy().select("lat").join_where(table.lazy().select("lon"), near)
    assert sorted(found.collect(engine=engine).rows()) == [(0, 0), (0, 0), (0, 0.25), (0, 0.25)]


@engines
@pytest.mark.parametrize(("before", "after", "azimuth"), [(10.0, -10.0, 0), (0.0, -0.0, 180)])
def test_a_part_is_never_that_of_rows_which_have_since_changed(engine, before, after, azimuth):
    # Between antipodes on the equator, the sign of a zero says which pole the line passes.
    line = geo.inverse(pl.col("lat"), 0, 0, 0 if before else 180)
    lat = np.array([before])
    table = pl.LazyFrame({"lat": pl.Series(lat)})
    table.select(line.distance).collect(engine=engine)
    lat[0] = after
    assert table.collect()["lat"].to_numpy().tobytes() == lat.tobytes()
    assert table.select(line.azimuth).collect(engine=engine).item() == azimuth


@pytest.mark.parametrize("place", range(3))
def test_a_query_of_an_index_that_is_coerced_is_null(place):
    def with_value(value):
        return [value if i == place else usual for i, usual in enumerate([0.0, 0.0, 5.0])]

    values = [1.0, -np.inf, -1.0 if place == 2 else np.inf]
    table, coerce = pl.DataFrame({"a": values}), {"errors": "coerce"}
    counts = table.select(INDEX.count(*with_value(pl.col("a")), **coerce)).to_series()
    assert counts.to_list() == [INDEX.count(*with_value(1.0)), None, None]
    assert INDEX.count(*with_value(np.ma.array(values)), **coerce).tolist() == counts.to_list()
    if place < 2:
        lat, lon, _ = with_value(pl.col("a"))
        shapes = geo.shapes.ShapeIndex([ORIGIN])
        for found in INDEX.nearest(lat, lon, **coerce), shapes.nearest(lat=lat, lon=lon, **coerce):
            assert table.select(*found).rows()[1:] == [(None, None)] * 2


def test_a_geometry_that_an_index_coerces_is_null():
    found = geo.shapes.ShapeIndex([ORIGIN]).nearest(pl.col("g"), errors="coerce")
    table = pl.DataFrame({"g": [ORIGIN, ORIGIN[:-1], None]})
    assert table.select(*found).rows() == [(0, 0), (None, None), (None, None)]
