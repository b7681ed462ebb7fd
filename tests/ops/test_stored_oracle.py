"""Against the oracle's stored answers, which need no extended precision.

On Windows and Apple silicon, these stand in for the tests that run the oracle. The tolerances are
theirs, although here they must also cover the rounding of the tables.
"""

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.support import NM, ROOT


def cases(name, *keys):
    """A table's rows, grouped by the columns that are options of a call."""
    table = np.genfromtxt(ROOT / "tests/data" / name, delimiter=",", names=True).view(np.recarray)
    options = table[list(keys)]
    return [
        pytest.param(table[options == each], id=",".join(f"{k}={each[k]:.3g}" for k in keys))
        for each in np.unique(options)
    ]


LINES = cases("oracle-lines.csv", "f", "radians", "local")
CROSSINGS = cases("oracle-crossings.csv", "f")


def body_of(t):
    return geo.Ellipsoid(geo.WGS84.a, t.f[0])


def turn(a, b, radians):
    """a - b in radians, the short way round. Whole turns come off first, so that none rounds."""
    whole, lost = (2 * np.pi, 2.4492935982947064e-16) if radians else (360, 0)
    laps = np.round((a - b) / whole)
    gap = np.where(np.abs(a) > np.abs(b), (a - whole * laps) - b, a - (b + whole * laps))
    return (gap - lost * laps) * (1 if radians else np.pi / 180)


def metres_apart(lat1, lon1, lat2, lon2, body, radians=False):
    """For points that are very close, from the radii of curvature."""
    quarter, unit = (np.pi / 2, 1) if radians else (90, np.pi / 180)
    e2, sin = body.f * (2 - body.f), np.sin(lat2 * unit)
    normal = body.a / np.sqrt(1 - e2 * sin**2)
    cosines = np.prod([np.sin((quarter - np.abs(lat)) * unit) for lat in (lat1, lat2)], axis=0)
    north = normal * (1 - e2) / (1 - e2 * sin**2) * (lat1 - lat2) * unit
    return np.hypot(north, normal * np.sqrt(cosines) * 2 * np.sin(turn(lon1, lon2, radians) / 2))


@pytest.mark.parametrize("t", LINES)
def test_inverse(t):
    radians = bool(t.radians[0])
    rows, options = (t.lat1, t.lon1, t.lat2, t.lon2), {"ellipsoid": body_of(t), "radians": radians}
    along, across = (3 * NM, 5 * NM) if t.local[0] else (15 * NM, 20 * NM)
    line = geo.inverse(*rows, **options)
    assert np.abs(geo.distance(*rows, **options) - t.distance).max() < along
    assert np.abs(line.distance - t.distance).max() < along
    assert np.abs(turn(line.azimuth, t.azimuth, radians) * t.m12).max() < across
    assert np.abs(turn(line.back_azimuth, t.back_azimuth, radians) * t.m12).max() < across


@pytest.mark.parametrize("t", LINES)
def test_direct(t):
    body, radians = body_of(t), bool(t.radians[0])
    end = geo.direct(t.lat1, t.lon1, t.azimuth, t.distance, ellipsoid=body, radians=radians)
    assert metres_apart(end.lat, end.lon, t.lat2, t.lon2, body, radians).max() < 15 * NM
    # Near a pole north itself swings with the longitude, so compare directions in space.
    swing = turn(end.lon, t.lon2, radians) * np.sin(t.lat2 if radians else np.radians(t.lat2))
    error = turn(turn(end.back_azimuth, t.back_azimuth, radians), swing, True)
    assert np.abs(error * t.m12).max() < 20 * NM


@pytest.mark.parametrize("t", CROSSINGS)
def test_intersection(t):
    body = body_of(t)
    ends = t.lat1, t.lon1, t.lat2, t.lon2, t.lat3, t.lon3, t.lat4, t.lon4
    found = geo.intersection(*ends, ellipsoid=body)
    # Within 50 nm of both segments is a rhombus round the crossing, which this circle holds.
    half = np.radians(np.minimum(t.turn, 180 - t.turn)) / 2
    assert (metres_apart(found.lat, found.lon, t.lat, t.lon, body) * np.sin(half)).max() < 50 * NM


@pytest.mark.parametrize("t", LINES)
def test_the_stored_lines_are_the_oracles(oracle, t):
    degrees = 180 / oracle.PI if t.radians[0] else 1
    ends = np.array([t.lat1, t.lon1, t.lat2, t.lon2]) * degrees
    for rows, azimuth in (ends, t.azimuth), (ends[[2, 3, 0, 1]], t.back_azimuth):
        along, across = oracle.miss(*rows, azimuth * degrees, t.distance, body_of(t))
        assert (np.abs(along) < np.spacing(t.distance) / 2 + 0.1 * NM).all()
        assert across.max() < 2 * NM  # half the spacing of azimuths, times the largest m12
