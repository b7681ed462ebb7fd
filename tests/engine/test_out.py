"""The out= option."""

import array

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.pairs import mixed
from tests.helpers.support import same_bits


@pytest.fixture
def rows():
    return np.array(mixed(4000))


@pytest.mark.parametrize(
    "make",
    [
        np.empty,
        lambda n: np.empty(2 * n)[::-2],
        lambda n: np.empty(n, ">f8"),
        lambda n: np.empty(8 * n + 1, "u1")[1:].view(float),
        lambda n: array.array("d", bytes(8 * n)),
        lambda n: memoryview(bytearray(8 * n)).cast("d"),
    ],
)
@pytest.mark.parametrize("workers", [1, 2])
def test_any_float64_buffer_is_filled_and_returned(rows, make, workers):
    out = make(rows.shape[1])
    assert geo.distance(*rows, out=out, workers=workers) is out
    assert same_bits(out, geo.distance(*rows))


def test_results_with_several_parts(rows):
    out = np.empty((rows.shape[1], 7))
    result = geo.vincenty.inverse(*rows, out=tuple(out.T))
    assert same_bits(out.T, geo.vincenty.inverse(*rows))
    assert result.kind.base is out


def test_scalars_into_a_zero_dimensional_buffer():
    out = np.empty(())
    assert geo.distance(1, 2, 3, 4, out=out) is out
    assert out == geo.distance(1, 2, 3, 4)


@pytest.mark.parametrize("workers", [1, 2])
def test_out_may_be_the_inputs(rows, workers):
    expected = geo.inverse(*rows)
    geo.inverse(*rows, out=(rows[2], rows[0], rows[1]), workers=workers)
    assert same_bits(rows[[2, 0, 1]], expected)


@pytest.mark.parametrize("target", [slice(1, None), slice(None, 0, -1)])
def test_out_may_overlap_in_any_way(rows, target):
    lat, lon = rows[:2]
    expected = geo.distance(lat[:-1], lon[:-1], lat[1:2], lon[1:])
    assert same_bits(geo.distance(lat[:-1], lon[:-1], lat[1:2], lon[1:], out=lat[target]), expected)


def test_an_error_changes_nothing(rows):
    rows[2, -1] = 91
    before = rows.copy()
    with pytest.raises(ValueError, match=r"lat2\[39999\]"):
        geo.distance(*rows, out=rows[0])
    assert same_bits(rows, before)


def test_masks_reach_out():
    lat = np.ma.array([1.0, 2.0], mask=[0, 1])
    out = np.ma.array([0.0, 0.0], mask=[1, 0])
    assert geo.distance(lat, 0, 0, 0, out=out) is out
    assert out.mask.tolist() == [False, True]
    assert geo.distance(lat, 0, 0, 0, out=np.empty(2)).mask.tolist() == [False, True]


@pytest.mark.parametrize(
    ("out", "error", "message"),
    [
        ([0.0, 0.0], TypeError, "not list"),
        (np.empty(2, "f2"), TypeError, "its dtype is float16"),
        (np.empty(3), ValueError, r"its shape is \(3,\)"),
        (np.frombuffer(bytes(16)), ValueError, "read-only"),
        (np.lib.stride_tricks.as_strided(np.empty(1), (2,), (0,)), ValueError, "share memory"),
        ((np.empty(2), np.empty(2)), TypeError, "tuple of 1"),
    ],
)
def test_unfit_out(out, error, message):
    with pytest.raises(error, match=f"^out must be .*{message}"):
        geo.distance([1, 2], 0, 0, 0, out=out)


def test_parts_of_out_must_be_distinct():
    out = np.empty(2)
    with pytest.raises(ValueError, match="must not overlap each other"):
        geo.inverse([1, 2], 0, 0, 0, out=(out, out, np.empty(2)))
    with pytest.raises(TypeError, match="tuple of 3"):
        geo.inverse([1, 2], 0, 0, 0, out=out)


def test_errors_say_what_out_was_and_what_would_do():
    parts = [np.empty(2) for _ in range(7)]
    with pytest.raises(TypeError, match=r"tuple of 7, .* not list$"):
        geo.vincenty.inverse(0, 0, [1, 2], 0, out=parts)
    with pytest.raises(TypeError, match=r"tuple of 7, .* not one of 3$"):
        geo.vincenty.inverse(0, 0, [1, 2], 0, out=tuple(parts[:3]))
    parts[3] = np.empty(2, "i4")
    with pytest.raises(TypeError, match=r"^out\[3\] must be a writable float64 or int64 buffer"):
        geo.vincenty.inverse(0, 0, [1, 2], 0, out=tuple(parts))


def test_raw_bytes_as_out_are_refused_with_a_remedy_that_works():
    raw = bytearray(16)
    with pytest.raises(TypeError, match=r'pass memoryview\(out\)\.cast\("d"\)'):
        geo.distance(0, 0, 0, [1, 2], out=raw)
    geo.distance(0, 0, 0, [1, 2], out=memoryview(raw).cast("d"))
    assert np.frombuffer(raw) == pytest.approx(6378137 * np.radians([1, 2]), abs=1e-8)
