"""The fast paths are taken. Behind each is a slow one that would hide its loss from other tests."""

import ctypes
import gc
import sys
from decimal import Decimal

import numpy as np
import pytest

import geodesic_core as geo
from geodesic_core._base.options import resolve
from geodesic_core._native.ops import classic, exact, rhumb, sequences
from tests.helpers.pairs import pairs

N = 20_000
PLAIN = [0.5, 1, np.float64(0.5), np.float32(0.5), np.int8(1), Decimal(1), np.array(0.5)]
PLAIN += [[0.5, 1], (1, np.float32(1)), np.array([0.5, 1]), np.arange(2), np.ones(4, "f4")[::2]]
PLAIN += [np.ones((2, 3)), np.ones((2, 3, 4)).T, memoryview(np.ones(2)), (ctypes.c_double * 2)()]


def share(kernel, columns, ellipsoid="WGS84"):
    return kernel.settled(resolve(ellipsoid), np.array(columns)) / N


@pytest.mark.parametrize("ellipsoid", ["WGS84", "Mars", "Moon"])
@pytest.mark.parametrize(
    ("kernel", "kind", "least"),
    [
        (exact.distance, "random", 0.9999),
        (exact.distance, "short", 0.9999),
        (exact.distance, "antipodal", 0.5),
        (exact.inverse, "random", 0.9999),
        (exact.inverse, "short", 0.99),
        (rhumb.distance, "random", 1),
        (rhumb.inverse, "short", 1),
        (sequences.edge, "random", 0.94),
        (sequences.edge, "short", 0.999),
        (classic.law_of_cosines, "random", 1),
        (classic.haversine, "random", 1),
        (classic.spherical_vincenty, "random", 1),
        (classic.vincenty_inverse, "random", 0.99),
        (classic.vincenty_inverse, "short", 0.99),
    ],
)
def test_kernels_of_pairs_settle_their_share(kernel, kind, least, ellipsoid):
    assert share(kernel, pairs(kind, N), ellipsoid=ellipsoid) >= least


def test_the_other_kernels_settle_their_share():
    lat, lon, _, azimuth = pairs("random", N)
    start = lat, lon, azimuth, np.linspace(0, 2e7, N)
    assert share(exact.direct, start) >= 0.9999
    assert share(classic.vincenty_direct, start) >= 0.98
    assert share(rhumb.direct, (0.9 * lat, lon, azimuth, np.linspace(0, 1e5, N))) >= 0.999


def test_the_share_is_that_of_the_kernel_alone():
    assert share(exact.distance, pairs("random", N), ellipsoid=geo.Ellipsoid(1, 0.1)) == 0
    assert share(exact.distance, np.full((4, N), 91.0)) == 0


def python_frames(function, *args, **options):
    """The Python functions that a call enters, once it has been made before."""
    entered = []
    function(*args, **options)
    gc.disable()  # a collection would enter the callbacks of other libraries
    sys.setprofile(lambda frame, event, _: event == "call" and entered.append(frame.f_code.co_name))
    try:
        function(*args, **options)
    finally:
        sys.setprofile(None)
        gc.enable()
    return entered


@pytest.mark.parametrize("options", [{}, {"unit": "km"}, {"radians": True, "errors": "coerce"}])
@pytest.mark.parametrize("value", PLAIN, ids=lambda value: type(value).__name__)
@pytest.mark.parametrize(
    ("function", "n"),
    [
        (geo.distance, 4),
        (geo.inverse, 4),
        (geo.direct, 4),
        (geo.interpolate, 5),
        (geo.closest_point, 6),
        (geo.spherical.haversine, 4),
        (geo.spherical.law_of_cosines, 4),
        (geo.spherical.vincenty, 4),
        (geo.vincenty.inverse, 4),
        (geo.vincenty.direct, 4),
        (geo.rhumb.inverse, 4),
        (geo.intersection, 8),
    ],
)
def test_plain_calls_never_enter_python(function, n, value, options):
    assert python_frames(function, value, *np.linspace(0, 1, n - 1).tolist(), **options) == []


@pytest.mark.parametrize("options", [{}, {"unit": "km"}])
@pytest.mark.parametrize("shape", [(), (10,), (100_000,), (3, 4)])
def test_out_never_enters_python(shape, options):
    lat, table = np.zeros(shape), np.empty((*shape, 3))
    columns = tuple(table[..., c] for c in range(3))
    assert (
        python_frames(geo.distance, lat, 1, 2, 3, out=memoryview(np.empty(shape)), **options) == []
    )
    assert python_frames(geo.inverse, np.zeros(shape), 1, 2, 3, **options, out=columns) == []


def test_other_calls_are_seen_to_enter_python():
    assert "distance" in python_frames(geo.distance, np.ma.array([1.0]), 2, 3, 4)
