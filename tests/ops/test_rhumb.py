"""Rhumb lines, against their defining integrals in mpmath."""

import mpmath as mp
import numpy as np
import polars as pl
import pytest

import geodesic_core as geo
from tests.helpers.pairs import pairs
from tests.helpers.support import NM, angle_gap, position_gap, same_bits

FLATTENINGS = [geo.WGS84.f, 0, 1 / 150, 0.2, -0.2]


def reference(lat1, lon1, lat2, lon2, body):
    """The length and the heading, by the textbook formula with digits to spare."""
    a, e2 = mp.mpf(body.a), mp.mpf(body.f) * (2 - mp.mpf(body.f))
    one, two = mp.radians(lat1), mp.radians(lat2)
    two += mp.mpf("1e-45") * (one == two)

    def meridian(phi):
        sin = mp.sin(phi)
        return a * (mp.ellipe(phi, e2) - e2 * sin * mp.cos(phi) / mp.sqrt(1 - e2 * sin**2))

    def isometric(phi):
        return mp.asinh(mp.tan(phi)) - mp.re(mp.sqrt(e2) * mp.atanh(mp.sqrt(e2) * mp.sin(phi)))

    swept = mp.radians(180 - (180 - (mp.mpf(lon2) - lon1)) % 360)
    north = meridian(two) - meridian(one)
    east = north / (isometric(two) - isometric(one)) * swept
    return mp.hypot(east, north), mp.degrees(mp.atan2(east, north)) % 360


def hard_rows(n):
    rows = np.hstack(
        [pairs(kind, n) for kind in ("random", "short", "parallel", "polar", "equatorial")]
    )
    nearly_east = np.array(pairs("random", n, 1))
    nearly_east[2] = nearly_east[0] * (1 - 10 ** np.linspace(-15, -1, n))
    rows = np.hstack([rows, nearly_east])
    return rows[:, np.abs(rows[[0, 2]]).max(axis=0) < 90]


@pytest.mark.sweep(2)
@pytest.mark.parametrize("f", FLATTENINGS)
def test_against_mpmath(f):
    body, rows = geo.Ellipsoid(geo.WGS84.a, f), hard_rows(40)
    line = geo.rhumb.inverse(*rows, ellipsoid=body)
    with mp.workdps(80):
        truth = [reference(*row, body) for row in rows.T.tolist()]
        errors = [abs(s - found) for (s, _), found in zip(truth, line.distance, strict=True)]
        turns = [
            abs((a - found + 180) % 360 - 180)
            for (_, a), found in zip(truth, line.azimuth, strict=True)
        ]
    assert max(errors) < 15 * NM
    assert (np.radians(np.array(turns, float)) * line.distance).max() < 15 * NM
    opposite = line.azimuth - np.copysign(180, line.azimuth - 179)  # unlike a sum, this stays small
    assert angle_gap(line.back_azimuth, opposite).max() < 1e-13
    assert same_bits(geo.rhumb.distance(*rows, ellipsoid=body), line.distance)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("f", FLATTENINGS)
def test_direct_against_mpmath(f):
    body, rng = geo.Ellipsoid(geo.WGS84.a, f), np.random.default_rng(0)
    lat, azimuth = rng.uniform(-70, 70, 80), rng.uniform(0, 360, 80)
    azimuth[:30] = 90 + 10 ** rng.uniform(-14, 0, 30)
    length = rng.uniform(0, 6e6, 80)
    end = geo.rhumb.direct(lat, 10, azimuth, length, ellipsoid=body, errors="coerce")
    kept = np.abs(end.lat) < 80
    assert kept.sum() > 60
    with mp.workdps(80):
        for start, heading, metres, *there in np.transpose([lat, azimuth, length, *end[:2]])[
            kept
        ].tolist():
            s, a = reference(start, 10, *there, body)
            assert abs(s * mp.expjpi(a / 180) - metres * mp.expjpi(mp.mpf(heading) / 180)) < 15 * NM


def test_scalars_arrays_and_radians_agree():
    rows = hard_rows(20)
    line = geo.rhumb.inverse(*rows)
    assert same_bits(np.transpose([geo.rhumb.inverse(*row) for row in rows.T.tolist()]), line)
    random = np.array(pairs("random", 500))
    line = geo.rhumb.inverse(*np.radians(random), radians=True)
    end = geo.rhumb.direct(*np.radians(random[:2]), line.azimuth, line.distance, radians=True)
    assert position_gap(*np.degrees(end[:2]), *random[2:]).max() < 1e-7


def test_ties_poles_and_large_angles(call):
    for lon1, lon2 in (0, 180), (0, -180), (170, -10), (1e7 * 360, 180):
        assert call(geo.rhumb.inverse, 10, lon1, 10, lon2).azimuth == 90
    assert geo.rhumb.inverse(0, 0, 0, -np.pi, radians=True).azimuth == np.pi / 2
    meridian = geo.distance(30, 0, 90, 0)
    assert call(geo.rhumb.inverse, 30, 5, 90, 77) == pytest.approx((meridian, 0, 180), abs=1e-8)
    assert call(geo.rhumb.inverse, 90, 5, 90, 77) == (0, 0, 180)
    assert call(geo.rhumb.direct, 30, 5, 0, meridian) == pytest.approx((90, 5, 180), abs=1e-12)
    assert call(geo.rhumb.direct, 0, 170, 450, 0) == (0, 170, 270)
    assert call(geo.rhumb.direct, 0, 180, 0, 0).lon == -180
    assert -180 <= call(geo.rhumb.direct, 89.9, 0, 90, 1e300).lon < 180


def test_a_distance_that_passes_a_pole_is_invalid():
    with pytest.raises(ValueError, match=r"^distance is 2000000.0, which takes .* past a pole"):
        geo.rhumb.direct(80, 0, 10, 2e6)
    out = tuple(np.zeros((3, 2)))
    with pytest.raises(ValueError, match=r"^distance is -2000000.0 in row 1"):
        geo.rhumb.direct([np.nan, -80], 0, 10, -2e6, out=out)
    assert not np.any(out)
    assert np.isnan(geo.rhumb.direct(80, 0, 10, 2e6, errors="coerce")).all()
    end = geo.rhumb.direct(pl.Series([0.0, 80, np.nan]), 0, 10, 2e6, errors="coerce")
    assert end.lon.is_null().to_list() == [False, True, False]
