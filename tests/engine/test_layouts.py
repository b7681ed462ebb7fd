"""Buffers of every shape and layout, in and out. NumPy's broadcasting says which rows pair up."""

import array
import ctypes

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes

import geodesic_core as geo
from geodesic_core.compat.pyproj import Geod
from tests.helpers.support import same_bits

ROUTE = geo.Route([0, 10, 20], [0, 30, 40])
FUNCTIONS = [
    (geo.distance, 4),
    (geo.inverse, 4),
    (geo.interpolate, 5),
    (geo.vincenty.inverse, 4),
    (ROUTE.at, 1),
    (ROUTE.locate, 2),
]


def unaligned(values):
    view = memoryview(bytearray(values.nbytes + 1))[1:]
    view[:] = values.tobytes()
    return view.cast("d", values.shape) if values.size else values


LAYOUTS = [
    np.array,
    memoryview,
    unaligned,
    lambda x: x.copy("F"),
    lambda x: np.stack([x, x], -1)[..., 0],
    lambda x: x[..., ::-1].copy()[..., ::-1] if x.ndim else x,
    lambda x: np.pad(x, 1)[(slice(1, -1),) * x.ndim] if x.ndim else x,
    lambda x: x.astype(">f8"),
    lambda x: np.ctypeslib.as_ctypes(x) if x.size and x.ndim else x,
    lambda x: array.array("d", x) if x.ndim == 1 else x,
]
CONVERSIONS = [lambda x, kind=kind: x.astype(kind) for kind in ("f4", "i4", "i8", "i2", object)]


@pytest.mark.parametrize(("function", "count"), FUNCTIONS)
@given(st.data())
def test_any_layout_gives_the_bits_of_flat_arrays(function, count, data):
    shapes, shape = data.draw(
        mutually_broadcastable_shapes(num_shapes=count, max_dims=3, min_side=0, max_side=4)
    )
    rng = np.random.default_rng(0)
    values = [np.array(rng.integers(-80, 80, each), float) for each in shapes]
    flat = function(*(np.broadcast_to(value, shape).flatten() for value in values))
    expected = np.reshape(flat, (len(flat), *shape) if isinstance(flat, tuple) else (1, *shape))
    arguments = [data.draw(st.sampled_from(LAYOUTS + CONVERSIONS))(value) for value in values]

    out = tuple(data.draw(st.sampled_from(LAYOUTS))(np.full(shape, -1.0)) for _ in expected)
    result = function(*arguments, out=out)
    parts = result if len(out) > 1 else [result]
    assert all(part is buffer for part, buffer in zip(parts, out, strict=True))
    assert same_bits([np.asarray(buffer) for buffer in out], expected)
    if shape:
        assert same_bits(function(*arguments), expected if len(out) > 1 else expected[0])


@pytest.mark.parametrize("rows", [3, 20_000, 140_000])
@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_leaves_out_as_it_was_at_any_size(rows, workers):
    lat, out = np.zeros(rows), np.full((3, rows), 7.0)
    lat[-1] = 91
    with pytest.raises(ValueError, match=rf"lat1\[{rows - 1}\]"):
        geo.inverse(lat, 0, 1, 2, out=tuple(out), workers=workers)
    assert (out == 7).all()
    geo.inverse(lat, 0, 1, 2, out=tuple(out), workers=workers, errors="coerce")
    assert np.isnan(out[:, -1]).all()
    assert same_bits(out[:, 0], geo.inverse(0, 0, 1, 2))


@pytest.mark.parametrize(
    "parts",
    [
        lambda m: (m[:4], m[3:7], m[8:12]),
        lambda m: (m[:8:2], m[2:10:2], m[12:]),
        lambda m: (m[:4], m[3::-1], m[12:]),
        lambda m: (m[:12:3], m[4:12:2], m[12:]),
    ],
)
def test_parts_of_out_that_overlap_are_refused(parts):
    memory = np.zeros(16)
    with pytest.raises(ValueError, match="must not overlap each other"):
        geo.inverse([1, 2, 3, 4], 0, 0, 0, out=parts(memory))
    assert not memory.any()


def test_counts_go_into_integers_or_doubles():
    expected = geo.vincenty.inverse([1, 2], 0, 50, 60)
    out = tuple(np.empty_like(part) for part in expected)
    assert same_bits(geo.vincenty.inverse([1, 2], 0, 50, 60, out=out), expected)
    with pytest.raises(TypeError, match="its dtype is int64"):
        geo.distance([1, 2], 0, 50, 60, out=np.empty(2, "i8"))


def test_no_view_is_left_open():
    """An array.array cannot grow while one is."""
    lat, out = array.array("d", [1, 2]), array.array("d", [0, 0])
    for other in 0, 91, [1, 2, 3]:
        for target in out, (out, out), memoryview(bytes(16)).cast("d"):
            try:
                geo.distance(lat, 0, other, 0, out=target)
            except (TypeError, ValueError):
                assert other != 0 or target is not out
    lat.append(3)
    out.append(3)
    assert out[:2].tolist() == geo.distance([1, 2], 0, 0, 0).tolist()


def test_more_axes_than_the_native_path_takes():
    lat = np.arange(2.0).reshape(2, *[1] * 11)
    assert same_bits(geo.distance(lat, 0, 5, 5).ravel(), geo.distance([0, 1], 0, 5, 5))


def test_a_single_ctypes_number_is_a_scalar():
    assert geo.distance(ctypes.c_double(1), 2, 3, 4) == geo.distance(1, 2, 3, 4)


def test_an_index_takes_ctypes_arrays():
    index, lat = geo.PointIndex([0, 1, 2], [0, 1, 2]), (ctypes.c_double * 2)(2, 0)
    assert index.nearest(lat, lat).indices.tolist() == [2, 0]


def test_the_geod_drop_in_takes_no_more_kinds_of_buffer_than_pyproj():
    class Doubles(array.array):
        pass

    geod, own, view = Geod(ellps="WGS84"), Doubles("d", [1, 2]), memoryview(np.ones(2))
    assert type(geod.inv(own, own, own, own)[0]) is type(geod.line_lengths(own, own)) is array.array
    for method, count in (geod.inv, 4), (geod.line_length, 2), (geod.line_lengths, 2):
        with pytest.raises(TypeError, match="numbers and sequences"):
            method(*[view] * count)
