"""Broadcast arguments share their work, and every row keeps the bits that it has in flat arrays."""

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from tests.helpers import sweeps
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import NM, same_bits

FUNCTIONS = [
    geo.distance,
    geo.inverse,
    geo.spherical.haversine,
    geo.spherical.law_of_cosines,
    geo.spherical.vincenty,
    geo.rhumb.distance,
]
# The poles, the antimeridian, signed zeros, and local, regional and antipodal lines from them.
LATITUDES = [90, -90, 0, -0.0, 25, 25.5, -25, 40, np.nan]
LONGITUDES = [180, -180, 0, -0.0, 100, 100.5, -80, 120, 540, 1e7, np.nan]
# On both sides of a group of lanes, of a long line, and of one block or two.
LINES = [2, 23, 25, 191, 192, 193, 2399, 2400, 2401, 4801]


def points(shapes, seed=0):
    """Return lat1, lon1, lat2 and lon2 of those shapes, with a fifth of the values special."""
    rng, arrays = np.random.default_rng(seed), []
    for i, shape in enumerate(shapes):
        special, reach = (LONGITUDES, 180) if i % 2 else (LATITUDES, 90)
        is_special = rng.random(shape) < 0.2 * (np.prod(shape) > 1)
        arrays.append(
            np.where(is_special, rng.choice(special, shape), rng.uniform(-reach, reach, shape))
        )
    return arrays


def assert_as_flat(function, arrays, **options):
    flat = [np.array(array).ravel() for array in np.broadcast_arrays(*arrays)]
    found, expected = np.array(function(*arrays, **options)), np.array(function(*flat, **options))
    assert same_bits(found.reshape(expected.shape), expected)


def layouts(lines, line):
    down, across = (lines, 1), (line,)
    return {
        "grid": [(), (), down, across],
        "longitude first": [(), (), across, down],
        "grid first": [down, across, (), ()],
        "matrix": [down, down, across, across],
        "track": [(2, 1, 1), (2, 1, 1), down, across],
        "track last": [across, across, (2, 1, 1), down],
        "curved": [down, down, (lines, line), (lines, line)],
    }


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
@pytest.mark.parametrize("layout", layouts(1, 1))
def test_lines_of_every_length(function, layout):
    for line in LINES:
        assert_as_flat(function, points(layouts(5 + 5000 // line, line)[layout], line))


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("lines", "line"), [(131, 2500), (65, 4800), (3, 70001), (50001, 7)])
def test_pieces_that_start_within_a_line_or_a_strip(lines, line, workers):
    for name in "grid", "matrix":
        assert_as_flat(geo.distance, points(layouts(lines, line)[name]), workers=workers)


@sweeps.examples(300)
@given(st.data())
def test_any_shapes_types_and_strides(data):
    shape = data.draw(st.permutations([data.draw(st.sampled_from(LINES[:7])), 3, 11]))
    uses = st.lists(st.booleans(), min_size=3, max_size=3)
    shapes = [np.where(data.draw(uses), shape, 1) for _ in range(4)]
    forms = st.sampled_from(
        [np.asarray, np.float32, np.asfortranarray, np.flip, lambda array: array.astype(">f8")]
    )
    arrays = [data.draw(forms)(array) for array in points(shapes, data.draw(st.integers(0, 99)))]
    assert_as_flat(data.draw(st.sampled_from(FUNCTIONS)), arrays)


@pytest.mark.parametrize("flattening", [0, 1 / 170, -1 / 298, 0.1])
@pytest.mark.parametrize("radians", [False, True])
def test_other_bodies_and_units(flattening, radians):
    arrays = points(layouts(6, 200)["grid"])
    arrays = [*map(np.radians, arrays)] if radians else arrays
    assert_as_flat(geo.inverse, arrays, ellipsoid=geo.Ellipsoid(1e6, flattening), radians=radians)


@pytest.mark.parametrize("start", [(90, 0), (0, 180), (25, -80), (-25.3, 99.9)])
def test_a_world_grid_against_geographiclib(start):
    lat, lon = np.linspace(90, -90, 37), np.arange(360.0)
    found = geo.distance(*start, lat[:, None], lon)[:, ::20]
    expected = [[Geodesic.WGS84.Inverse(*start, y, x)["s12"] for x in lon[::20]] for y in lat]
    assert np.abs(found - expected).max() < 30 * NM  # each may be out by 15


@pytest.mark.parametrize("argument", range(4))
@pytest.mark.parametrize("layout", ["matrix", "track", "longitude first"])
def test_an_invalid_value_is_named_in_its_own_shape(layout, argument):
    arrays = [*map(np.atleast_1d, points(layouts(70, 2500)[layout]))]
    index = tuple(n - 1 for n in arrays[argument].shape)
    arrays[argument][index] = np.inf
    out = np.zeros(np.broadcast(*arrays).shape)
    label = ["lat1", "lon1", "lat2", "lon2"][argument] + rf"\[{', '.join(map(str, index))}\]"
    for given_out in None, out:
        with pytest.raises(ValueError, match=label):
            geo.distance(*arrays, out=given_out)
    assert not out.any()
    assert_as_flat(geo.distance, arrays, errors="coerce")


def test_masks_and_coerced_values_cover_their_rows_and_columns():
    lat, lon = np.ma.masked_equal(np.arange(-40.0, 40), 7)[:, None], np.arange(2500.0)
    lon[2450] = np.inf
    found = geo.distance(3, 4, lat, lon, errors="coerce")
    assert np.array_equal(found.mask, (lat.data == 7) | np.isinf(lon))
    lat = np.array([[1], [91], [2]])
    found = geo.distance(3, np.ma.array(4.0), lat, lon[:300], errors="coerce")
    assert np.array_equal(found.mask, np.broadcast_to(lat == 91, found.shape))


@pytest.mark.parametrize("line", [10, 300, 2500])
def test_out_may_hold_a_broadcast_argument(line):
    lat1, lon1, lat2, lon2 = points(layouts(6, line)["grid"])
    out = np.zeros((6, line))
    out[0] = lon2
    geo.distance(lat1, lon1, lat2, out[0], out=out)
    assert same_bits(out, geo.distance(lat1, lon1, lat2, lon2))


@needs_proc
@pytest.mark.sweep
def test_shared_work_takes_no_memory_that_grows_with_the_arguments():
    n = sweeps.size(2_000_000, 20_000_000)
    setup = f"x, out = np.linspace(0, 90, {n}), np.ones((3, {n}), 'f4')"
    assert extra_megabytes(setup, "geo.distance([[1], [2], [3]], 4, x, x, out=out)") < 8
