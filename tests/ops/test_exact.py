"""distance, inverse and direct. test_levels.py repeats this file at every instruction set."""

import csv
import itertools
import math

import mpmath as mp
import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from tests.helpers.pairs import FLATTENINGS, KINDS, mixed, pairs
from tests.helpers.support import NM, ROOT, angle_gap, position_gap, same_bits

with open(ROOT / "tests/data/hard-pairs.csv") as table:
    HARD = list(csv.DictReader(table))

points = st.tuples(st.floats(-90, 90), st.floats(-720, 720))


def test_geodtest_inverse(geodtest):
    t = geodtest
    line = geo.inverse(t.lat1, t.lon1, t.lat2, t.lon2)
    assert np.abs(geo.distance(t.lat1, t.lon1, t.lat2, t.lon2) - t.s12).max() < 15 * NM
    assert np.abs(line.distance - t.s12).max() < 15 * NM
    assert np.abs(np.radians(angle_gap(line.azimuth, t.azi1)) * t.m12).max() < 20 * NM
    assert np.abs(np.radians(angle_gap(line.back_azimuth - 180, t.azi2)) * t.m12).max() < 20 * NM


def test_geodtest_direct(geodtest):
    t = geodtest
    end = geo.direct(t.lat1, t.lon1, t.azi1, t.s12)
    assert position_gap(end.lat, end.lon, t.lat2, t.lon2).max() < 15 * NM
    # Near a pole north itself swings with the longitude, so compare directions in space.
    swing = ((end.lon - t.lon2 + 180) % 360 - 180) * np.sin(np.radians(t.lat2))
    error = np.radians(angle_gap(end.back_azimuth - 180 - swing, t.azi2))
    assert np.abs(error * t.m12).max() < 20 * NM


@pytest.mark.parametrize("row", HARD, ids=[row["case"] for row in HARD])
def test_hard_pairs(call, row):
    pair = [float(row[name]) for name in ("lat1", "lon1", "lat2", "lon2")]
    # The table, from GeodSolve -E, is itself only good to 40 nm.
    assert abs(call(geo.distance, *pair) - float(row["wgs84_m"])) < 40 * NM
    assert abs(call(geo.distance, *pair, ellipsoid=geo.SPHERE) - float(row["sphere_m"])) < 40 * NM


def check_against_oracle(oracle, rows, ellipsoid):
    lat1, lon1, lat2, lon2 = rows
    line = geo.inverse(*rows, ellipsoid=ellipsoid)
    for ends, azimuth in (rows, line.azimuth), ((lat2, lon2, lat1, lon1), line.back_azimuth):
        along, across = oracle.miss(*ends, azimuth, line.distance, ellipsoid)
        assert np.abs(along).max() < 15 * NM
        assert across.max() < 20 * NM
        assert ((azimuth >= 0) & (azimuth < 360) & ~np.signbit(azimuth)).all()
    end = geo.direct(lat1, lon1, line.azimuth, line.distance, ellipsoid=ellipsoid)
    true_end, tangent = oracle.shoot(lat1, lon1, line.azimuth, line.distance, ellipsoid)
    assert oracle.norm(oracle.position(end.lat, end.lon, ellipsoid) - true_end).max() < 15 * NM
    turn = oracle.norm(oracle.heading(*end) + tangent) * np.cos(np.radians(lat2))
    assert turn.max() * ellipsoid.a < 20 * NM
    assert ((end.lon >= -180) & (end.lon < 180)).all()


@pytest.mark.parametrize("kind", KINDS)
def test_wgs84_against_the_oracle(oracle, kind):
    check_against_oracle(oracle, pairs(kind, 3000), geo.WGS84)


@pytest.mark.parametrize("f", FLATTENINGS)
def test_other_flattenings_against_the_oracle(oracle, f):
    check_against_oracle(oracle, mixed(150, f=f), geo.Ellipsoid(6378137, f))


@pytest.mark.parametrize(
    ("f", "peer_error"),  # of GeographicLib's series, from its documentation
    [(geo.WGS84.f, 15 * NM), (-0.01, 25 * NM), (0.02, 30 * NM), (0.2, 0.3), (-0.2, 0.3)],
)
def test_the_geodesic_found_is_the_shortest(f, peer_error):
    rows, peer = mixed(100, seed=1, f=f), Geodesic(6378137, f)
    expected = [peer.Inverse(*row)["s12"] for row in zip(*rows, strict=True)]
    found = geo.distance(*rows, ellipsoid=geo.Ellipsoid(6378137, f))
    assert np.abs(found - expected).max() < peer_error + 15 * NM


@pytest.mark.parametrize("ellipsoid", ["WGS84", "Mars", geo.SPHERE, geo.Ellipsoid(1, -0.1)])
@pytest.mark.parametrize("function", [geo.distance, geo.inverse, geo.direct])
def test_a_row_has_the_same_bits_everywhere(function, ellipsoid):
    rows = np.array(mixed(120))
    if function is geo.direct:
        rows[2:] = rows[3], rows[2] * 3e5
    whole = np.array(function(*rows, ellipsoid=ellipsoid))
    alone = [function(*row, ellipsoid=ellipsoid) for row in rows.T.tolist()]
    assert same_bits(whole, np.transpose(alone))
    for start, stop, step in (1, None, 1), (5, 8, 1), (3, 40, 1), (None, None, -3):
        part = slice(start, stop, step)
        assert same_bits(function(*rows[:, part], ellipsoid=ellipsoid), whole[..., part])
    order = np.random.default_rng(0).integers(0, rows.shape[1], 70_001)
    assert same_bits(function(*rows[:, order], ellipsoid=ellipsoid, workers=3), whole[..., order])


def test_distance_is_symmetric_and_is_that_of_inverse():
    lat1, lon1, lat2, lon2 = mixed(3000)
    there = geo.distance(lat1, lon1, lat2, lon2)
    assert same_bits(there, geo.distance(lat2, lon2, lat1, lon1))
    assert same_bits(there, geo.inverse(lat1, lon1, lat2, lon2).distance)


def test_azimuths_follow_geographiclib_at_poles_antipodes_and_identical_points():
    lats, lons = [-90, -30, -0.0, 0.0, 30, 90], [-180, 0, 50, 179.5, 180]
    rows = np.array([*itertools.product(lats, lons, lats, lons)])
    line = geo.inverse(*rows.T)
    expected = [Geodesic.WGS84.Inverse(*row) for row in rows]
    assert angle_gap(line.azimuth, [e["azi1"] for e in expected]).max() < 1e-11
    assert angle_gap(line.back_azimuth, [e["azi2"] + 180 for e in expected]).max() < 1e-11


@given(points)
def test_a_point_is_no_distance_from_itself(point):
    assert same_bits(geo.distance(*point, *point), 0.0)


@given(points, points, points)
def test_triangle_inequality(p, q, r):
    assert geo.distance(*p, *r) <= geo.distance(*p, *q) + geo.distance(*q, *r) + 45 * NM


@given(points, points)
def test_direct_undoes_inverse(p, q):
    line = geo.inverse(*p, *q)
    end = geo.direct(*p, line.azimuth, line.distance)
    assert geo.distance(end.lat, end.lon, *q) < 35 * NM


@pytest.mark.parametrize("big", [725.25, -99_000.5, 1e7 + 0.125, 1e15 + 3, -1e22, 1.7e308])
def test_any_finite_angle_is_reduced_exactly(call, big):
    small = math.remainder(big, 360)
    expected = Geodesic.WGS84.Inverse(10, small, -40, 20.1)["s12"]
    assert abs(call(geo.distance, 10, big, -40, 20.1) - expected) < 15 * NM
    end, peer = call(geo.direct, 10, big, big, 5e6), Geodesic.WGS84.Direct(10, small, small, 5e6)
    assert position_gap(end.lat, end.lon, peer["lat2"], peer["lon2"]) < 15 * NM


@pytest.mark.parametrize("lon", [3.0, -7.0, 99_000.5, 1e9, 1e22])
def test_radians_are_reduced_by_the_true_pi(call, lon):
    with mp.workdps(60):
        expected = float(6378137 * mp.acos(mp.cos(mp.mpf(lon) - 0.25)))
    assert abs(call(geo.distance, 0, 0.25, 0, lon, radians=True) - expected) < 15 * NM


def test_radians_against_the_oracle(oracle):
    rows = np.radians(mixed(500))
    line = geo.inverse(*rows, radians=True)
    end = geo.direct(*rows[:2], line.azimuth, line.distance, radians=True)
    degrees = 180 / oracle.PI
    along, across = oracle.miss(*rows * degrees, line.azimuth * degrees, line.distance, geo.WGS84)
    assert np.abs(along).max() < 15 * NM
    assert across.max() < 20 * NM
    true_end, _ = oracle.shoot(
        *rows[:2] * degrees, line.azimuth * degrees, line.distance, geo.WGS84
    )
    found = oracle.position(end.lat * degrees, end.lon * degrees, geo.WGS84)
    assert oracle.norm(found - true_end).max() < 15 * NM


@pytest.mark.parametrize("distance", [-1.0, -3e7, 1e8, 4e9, 1e12])
def test_direct_goes_backwards_and_round_many_laps(call, distance):
    end, peer = call(geo.direct, 35, 20, 70, distance), Geodesic.WGS84.Direct(35, 20, 70, distance)
    # The peer rounds the arc, so its error grows with the laps.
    tolerance = 15 * NM * max(1, abs(distance) / 2e7)
    assert position_gap(end.lat, end.lon, peer["lat2"], peer["lon2"]) < tolerance


def test_direct_wraps_the_antimeridian_and_keeps_a_start_that_does_not_move(call):
    assert call(geo.direct, 12.3, 180, 0, 1000).lon == -180
    assert call(geo.direct, 12.3, 45.6, 30, 0)[:2] == (12.3, 45.6)


@pytest.mark.parametrize("f", [geo.WGS84.f, 0, 0.2, -0.2])
@pytest.mark.parametrize("module", [geo, geo.vincenty])
def test_extreme_values_give_finite_results_in_range(module, f):
    lats = [-90, -1e-300, 0, 5e-324, 1e-160, 1e-17, 45, 90 - 1e-14, 90]
    others = [-1.7e308, -180, 0, 1e-300, 1e-160, 90, 180 - 3e-14, 1e300]
    body = geo.Ellipsoid(6378137, f)
    line = module.inverse(*np.ix_(lats, others, lats, others), ellipsoid=body)
    end = module.direct(*np.ix_(lats, others, others, others), ellipsoid=body)
    assert ((line.distance >= 0) & (line.distance < 2.3e7)).all()
    for azimuth in line.azimuth, line.back_azimuth, end.back_azimuth:
        assert ((azimuth >= 0) & (azimuth < 360)).all()
    assert ((np.abs(end.lat) <= 90) & (end.lon >= -180) & (end.lon < 180)).all()
