"""interpolate and closest_point."""

import math

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from tests.helpers.pairs import mixed, pairs, points
from tests.helpers.support import NM, angle_gap, position_gap, same_bits


def test_interpolate_against_geographiclib():
    rows, fractions = np.array(pairs("random", 60)), np.array([-0.5, 0.1, 0.5, 0.99, 1.25])
    found = geo.interpolate(*rows[..., None], fractions)
    for i, row in enumerate(rows.T):
        line = Geodesic.WGS84.InverseLine(*row)
        for j, fraction in enumerate(fractions):
            peer = line.Position(fraction * line.s13)
            # Each of the two solves an inverse and a direct problem.
            assert (
                position_gap(found.lat[i, j], found.lon[i, j], peer["lat2"], peer["lon2"]) < 60 * NM
            )


def test_interpolate_over_a_pole(call):
    lat, lon = call(geo.interpolate, 88, 0, 88, 180, 0.75)
    assert (lat, lon) == (pytest.approx(89, abs=1e-4), -180)


@pytest.mark.parametrize("body", [geo.WGS84, geo.Ellipsoid(1, -0.1)])
def test_interpolate_gives_the_ends_and_the_same_bits_in_any_layout(body):
    rows, fractions = np.array(mixed(30)), np.array([0, 0.3, 0.8, 1])
    lat, lon = found = geo.interpolate(*rows[..., None], fractions, ellipsoid=body)
    assert same_bits(lat[:, [0, 3]].T, rows[[0, 2]])
    assert not angle_gap(lon[:, [0, 3]].T, rows[[1, 3]]).any()
    assert ((lon >= -180) & (lon < 180)).all()
    across = geo.interpolate(*rows, fractions[:, None], ellipsoid=body)
    assert same_bits(np.swapaxes(across, 1, 2), found)


@pytest.mark.parametrize("fraction", [0, 0.5, 1])
def test_a_missing_end_gives_nan_at_every_fraction(call, fraction):
    assert np.isnan(call(geo.interpolate, 1, 2, math.nan, 4, fraction)).all()
    assert np.isnan(call(geo.interpolate, 1, math.nan, 3, 4, fraction)).all()


def test_odd_fractions(call):
    assert np.isnan(call(geo.interpolate, 1, 2, 1, 2, math.nan)).all()
    assert np.isfinite(call(geo.interpolate, 1, 2, 3, 4, 1e308)).all()
    assert call(geo.interpolate, 1, 2, 1, 2, 7) == (1, 2)
    with pytest.raises(ValueError, match=r"fraction(\[0\])? is inf"):
        call(geo.interpolate, 1, 2, 3, 4, math.inf)


def test_closest_point_at_the_second_end(call):
    found = call(geo.closest_point, -88, -45, 88, 25, -70, 25)
    assert (round(found.distance, 3), *found[1:]) == (2166358.576, -70, 25, 1)


def dense_search(point, segment, body):
    """Sample the segment, then close in on each of its three lowest dips."""
    point, segment = (np.array(part)[..., None, None] for part in (point, segment))

    def distances(fractions):
        at = geo.interpolate(*segment, fractions, ellipsoid=body)
        return geo.distance(*point, *at, ellipsoid=body)

    grid = np.linspace(0, 1, 401)
    coarse = distances(grid)[:, 0]
    padded = np.pad(coarse, [(0, 0), (1, 1)], constant_values=np.inf)
    dips = np.where((coarse <= padded[:, :-2]) & (coarse <= padded[:, 2:]), coarse, np.inf)
    centres, step = grid[dips.argsort(1)[:, :3]], grid[1]
    for _ in range(21):
        fractions = np.clip(centres[..., None] + step * np.linspace(-1, 1, 9), 0, 1)
        found = distances(fractions)
        centres = np.take_along_axis(fractions, found.argmin(2)[..., None], 2)[..., 0]
        step /= 4
    return found.min((1, 2))


def closest_cases(kind, n, body, seed=0):
    rng = np.random.default_rng(seed)
    start, azimuth = points(rng, n), rng.uniform(0, 360, n)
    half = math.pi * min(body.a, body.b)
    length = half * np.where(
        rng.random(n) < 0.3, 10 ** rng.uniform(-13, 0, n), 0.9999 * rng.random(n) ** 0.3
    )
    end = geo.direct(*start, azimuth, length, ellipsoid=body)
    on = geo.direct(*start, azimuth, length * rng.uniform(-0.1, 1.1, n), ellipsoid=body)
    aside = (
        half
        * {
            "anywhere": rng.random(n),
            "close": 10 ** rng.uniform(-16, -2, n),
            "far side": 1 - 10 ** rng.uniform(-5, -1, n),
            "the line's pole": 0.5 + abs(body.f) * rng.uniform(-0.5, 1, n),
        }[kind]
    )
    return geo.direct(*on[:2], on.back_azimuth + 90, aside, ellipsoid=body)[:2], (*start, *end[:2])


@pytest.mark.parametrize(("f", "n"), [(geo.WGS84.f, 400), (0, 100), (0.2, 40), (-0.1, 40)])
@pytest.mark.parametrize("kind", ["anywhere", "close", "far side", "the line's pole"])
def test_closest_point_against_a_dense_search(kind, f, n):
    body = geo.Ellipsoid(6378137, f)
    point, segment = closest_cases(kind, n, body)
    found = geo.closest_point(*point, *segment, ellipsoid=body)
    assert np.abs(found.distance - dense_search(point, segment, body)).max() < 1e-6
    assert ((found.fraction >= 0) & (found.fraction <= 1)).all()
    at = geo.interpolate(*segment, found.fraction, ellipsoid=body)
    assert geo.distance(*at, found.lat, found.lon, ellipsoid=body).max() < 1e-6
    assert np.abs(geo.distance(*point, *at, ellipsoid=body) - found.distance).max() < 1e-6


def test_the_foot_itself_is_accurate():
    lon = np.linspace(0.001, 79.999, 500)  # meridians meet the equator squarely
    found = geo.closest_point(np.linspace(-60, 60, 500), lon, 0, 0, 0, 80)
    assert position_gap(found.lat, found.lon, 0, lon).max() < 1e-6


def test_degenerate_cases(call):
    assert call(geo.closest_point, 1, 2, 3, 4, 3, 4) == (
        pytest.approx(geo.distance(1, 2, 3, 4)),
        3,
        4,
        0,
    )
    assert call(geo.closest_point, 3, 4, 1, 2, 3, 4) == (0, 3, 4, 1)
    quarter_meridian = Geodesic.WGS84.Inverse(0, 0, 90, 0)["s12"]
    assert abs(call(geo.closest_point, 90, 0, 0, 0, 0, 170).distance - quarter_meridian) < 1e-6


@given(*[st.tuples(st.floats(-90, 90), st.floats(-180, 180))] * 3, st.floats(0, 1))
def test_no_point_of_the_segment_is_closer(p, a, b, fraction):
    other = geo.interpolate(*a, *b, fraction)
    assert geo.closest_point(*p, *a, *b).distance <= geo.distance(*p, *other) + 1e-6
