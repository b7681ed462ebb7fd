"""Columns with gaps, and arrays of every layout, give what clean arrays do."""

import itertools

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp

import geodesic_core as geo
from geodesic_core._base.options import resolve
from geodesic_core._native.ops import classic, exact
from tests.helpers.elementwise import every_function, numbers_used, parts
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import same_bits
from tests.helpers.sweeps import examples

N = 6001  # several blocks, and a few rows more


def columns(spread=3.0):
    return np.random.default_rng(0).uniform(40 - spread, 40 + spread, (4, N))


def gaps(share):
    return np.random.default_rng(1).random((4, N)) < share


def in_chunks(values, mask):
    """Slices of one array, so that they start at odd bits. One is empty."""
    whole = pa.array(np.append([0.0] * 3, values), mask=np.append([True] * 3, mask))[3:]
    cuts = 0, 5, 5, 1030, 2401, 2402, N
    return pa.chunked_array([whole[a:b] for a, b in itertools.pairwise(cuts)])


# How to make a column, and how to find the absent rows of a result.
KINDS = {
    "masked": (np.ma.MaskedArray, np.ma.getmaskarray),
    "Arrow": (lambda v, m: pa.array(v, mask=m), lambda r: np.asarray(r.is_null())),
    "chunks": (in_chunks, lambda r: np.asarray(r.is_null())),
    "Polars": (lambda v, m: pl.from_arrow(in_chunks(v, m), rechunk=False), pl.Series.is_null),
    "pandas": (lambda v, m: pd.Series(pd.arrays.FloatingArray(v, m)), pd.isna),
    "pandas in Arrow": (
        lambda v, m: pd.Series(pd.arrays.ArrowExtensionArray(in_chunks(v, m))),
        pd.isna,
    ),
}


def present(part, rows):
    if isinstance(part, (pa.Array, pa.ChunkedArray)):
        return np.asarray(part.filter(pa.array(rows)), float)
    return np.asarray(part.filter(rows) if isinstance(part, pl.Series) else part[rows], float)


@every_function
@pytest.mark.parametrize("spread", [0.1, 3, 45])
@pytest.mark.parametrize("share", [0.01, 0.2, 0.9])
def test_nan_changes_no_other_row(function, spread, share):
    clean, missing = columns(spread), gaps(share)
    absent = missing[: numbers_used(function)].any(axis=0)
    found = parts(function(*np.where(missing, np.nan, clean)))
    for part, expected in zip(found, parts(function(*clean)), strict=True):
        assert same_bits(part, np.where(absent, np.nan if part.dtype == float else 0, expected))


@pytest.mark.skipif(geo.simd_level() == "scalar", reason="there are no groups of lanes")
@pytest.mark.parametrize("kernel", [exact.distance, exact.direct, classic.haversine])
def test_missing_rows_stay_in_the_vector_kernels(kernel):
    assert kernel.settled(resolve(), np.where(gaps(0.2), np.nan, columns())) > 0.99 * N


@every_function
@pytest.mark.parametrize(("column", "value"), [(0, 91), (1, np.inf), (3, -np.inf)])
def test_nan_hides_no_invalid_value_in_its_row(function, column, value):
    rows = columns()
    rows[2], rows[column % numbers_used(function), 100] = np.nan, value
    with pytest.raises(ValueError, match=r"\[100\] is"):
        function(*rows)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("function", [geo.distance, geo.direct, geo.vincenty.inverse])
@pytest.mark.parametrize("errors", ["raise", "coerce"])
def test_nulls_hide_what_is_under_them(kind, function, errors):
    (make, absent_in), clean, missing = KINDS[kind], columns(), gaps(0.05)
    values, absent = np.where(missing, np.inf, clean), missing.any(axis=0)
    if errors == "coerce":
        values[0, ::7], absent[::7] = 91, True
    found = parts(function(*map(make, values, missing), errors=errors, workers=2))
    for part, expected in zip(found, parts(function(*clean)), strict=True):
        assert np.array_equal(absent_in(part), absent)
        assert same_bits(present(part, ~absent), expected[~absent].astype(float))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("width", [2, 3])
def test_a_null_fix_takes_the_legs_on_both_sides(kind, width):
    (make, absent_in), clean, missing = KINDS[kind], columns()[:width], gaps(0.05)[:width]
    missing[0, [0, 2399, 2401]] = True
    lost = missing.any(axis=0)
    absent = np.append(False, lost[1:] | lost[:-1])
    lat, lon, *height = map(make, np.where(missing, np.inf, clean), missing)
    legs = geo.leg_lengths(lat, lon, height=height[0] if height else None)
    flat = np.append(0, geo.distance(*clean[:2, :-1], *clean[:2, 1:]))
    expected = np.hypot(flat, np.diff(clean[2], prepend=clean[2, 0])) if height else flat
    assert np.array_equal(absent_in(legs), absent)
    np.testing.assert_allclose(present(legs, ~absent), expected[~absent], rtol=4e-16)


def test_the_row_groups_of_a_file(tmp_path):
    clean, missing = columns(), gaps(0.01)
    table = pa.table({name: pa.array(clean[i], mask=missing[i]) for i, name in enumerate("abcd")})
    pq.write_table(table, path := tmp_path / "rows.parquet", row_group_size=700)
    expected = geo.distance(*np.where(missing, np.nan, clean))
    for read in pq.read_table(path).columns, pl.read_parquet(path).get_columns():
        assert same_bits(np.asarray(geo.distance(*read)), expected)


@pytest.mark.parametrize("code", "bhilBHILefd")
def test_every_type_of_arrows_numbers(code):
    values = np.array([3, 1, 89, 7], code)
    for column in pa.array(values, mask=values == 1), pa.array(values, mask=values == 1)[1:]:
        expected = [x and geo.distance(x, 0, 1, 2) for x in (3, None, 89, 7)]
        assert geo.distance(column, 0, 1, 2).to_pylist() == expected[-len(column) :]


def test_a_column_of_one_row_is_broadcast():
    lon = pa.array(np.arange(3000.0))
    assert geo.distance(pa.array([None], pa.float64()), lon, 0, 0).null_count == len(lon)
    assert same_bits(
        geo.distance(pa.array([5.0]), lon, 0, 0), geo.distance(5, np.asarray(lon), 0, 0)
    )


def test_every_half_precision_number():
    halves = np.arange(1 << 16, dtype=np.uint16).view(np.float16)
    found, expected = (
        geo.direct(1, 2, 3, x, errors="coerce") for x in (halves, halves.astype(float))
    )
    assert same_bits(found, expected)


@st.composite
def in_any_layout(draw, shape, dtypes):
    """Small whole numbers, with their axes in any order and direction, and any alignment."""
    dtype = np.dtype(draw(st.sampled_from(dtypes))).newbyteorder(draw(st.sampled_from("<>")))
    order = draw(st.permutations(range(len(shape))))
    steps = [draw(st.sampled_from([1, 1, -1, 2])) for _ in shape]
    sizes = [shape[axis] * abs(steps[axis]) for axis in order]
    memory = np.zeros(int(np.prod(sizes)) * dtype.itemsize + 1, np.uint8)
    array = np.ndarray(sizes, dtype, memory, draw(st.integers(0, 1))).transpose(np.argsort(order))
    array = array[(*(slice(None, None, step) for step in steps), ...)]
    array[...] = np.random.default_rng(draw(st.integers(0, 9))).integers(0, 90, shape)
    return array


@examples(150)
@given(st.data(), hnp.mutually_broadcastable_shapes(num_shapes=4, max_dims=4, max_side=12))
def test_any_layout_gives_what_packed_doubles_do(data, shapes):
    arrays = [data.draw(in_any_layout(shape, "?bhilBHILefdg")) for shape in shapes.input_shapes]
    packed = [np.broadcast_to(x, shapes.result_shape).astype(float).ravel() for x in arrays]
    expected = geo.distance(*packed).reshape(shapes.result_shape)
    assert same_bits(geo.distance(*arrays), expected)
    out = data.draw(in_any_layout(shapes.result_shape, "d"))
    masked = np.ma.MaskedArray(arrays[0], arrays[0] > 80)
    found = geo.distance(masked, *arrays[1:], out=out)
    assert np.array_equal(found.mask, np.broadcast_to(masked.mask, out.shape))
    assert same_bits(out.astype(float), np.where(found.mask, np.nan, expected))


def test_many_axes():
    lat = np.random.default_rng(0).uniform(-90, 90, (2,) * 13).T
    assert same_bits(geo.distance(lat, 0, 1, 2).ravel(), geo.distance(lat.ravel(), 0, 1, 2))


@pytest.mark.parametrize("n", [100, N, 150_000])
def test_out_may_be_under_an_arrow_column_or_a_track(n):
    lat = np.linspace(0, 80, n)
    expected = geo.distance(lat, 0, 1, 2), geo.leg_lengths(lat, 0)
    held = lat.copy()
    assert same_bits(geo.distance(pa.array(held), 0, 1, 2, out=held[::-1]), expected[0])
    assert same_bits(geo.leg_lengths(lat, 0, out=lat), expected[1])


def test_long_lists_with_other_things_in_them():
    values = [1.5, 2, True, None, np.float32(4)] * 30_000
    expected = geo.distance(np.tile([1.5, 2, 1, np.nan, 4], 30_000), 0, 1, 2)
    assert same_bits(geo.distance(values, 0, 1, 2), expected)
    with pytest.raises(TypeError, match="lat1 takes real numbers"):
        geo.distance([*values, "5"], 0, 1, 2)


@pytest.mark.sweep(1)
@needs_proc
@pytest.mark.parametrize(
    "column",
    [
        "pa.array(x, mask=m)",
        "pl.Series(x).set(pl.Series(m), None)",
        "pd.arrays.FloatingArray(x, m)",
    ],
)
def test_a_nullable_column_is_not_copied(column):
    setup = (
        "import pyarrow as pa, polars as pl, pandas as pd; x = np.ones(4_000_000); "
        f"m = np.arange(len(x)) % 99 == 0; c = {column}; geo.distance(*[c[:9]] * 4)"
    )
    assert extra_megabytes(setup, "geo.distance(c, c, c, c)") < 3 * 32  # of which the result is 32


def test_arguments_and_options_by_keyword():
    expected = geo.distance(1, 2, 3, 4) / 1000
    assert geo.distance(1, 2, lon2=4, unit="km", lat2=3) == pytest.approx(expected, rel=1e-15)
    assert geo.distance(1, 2, 3, 4, **{"".join("unit"): "".join("km")}) == geo.distance(
        1, 2, 3, 4, unit="km"
    )
    assert geo.spherical.haversine(0, 0, 0, 90, 2) == pytest.approx(np.pi)
    for arguments, keywords in (
        ((1, 2, 3, 4), {"lat1": 1}),
        ((1, 2, 3), {"unit": "km"}),
        ((1, 2, 3, 4, "WGS84"), {}),
    ):
        with pytest.raises(TypeError, match="argument"):
            geo.distance(*arguments, **keywords)
