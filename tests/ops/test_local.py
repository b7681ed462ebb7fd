"""Local lines, which have series of their own, and the seam between them and all others."""

import itertools

import mpmath as mp
import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

import geodesic_core as geo
from tests.helpers.pairs import around_the_seam, pairs
from tests.helpers.support import NM, angle_gap, same_bits

BODIES = [geo.WGS84, geo.SPHERE, *(geo.Ellipsoid(geo.WGS84.a, f) for f in (1 / 170, 1 / 150, 1e-5))]


@pytest.mark.parametrize("body", BODIES, ids=lambda body: f"f={body.f:.3g}")
def test_both_sides_of_the_seam(oracle, body):
    rows = around_the_seam(6000)
    line = geo.inverse(*rows, ellipsoid=body)
    along, across = oracle.miss(*rows, line.azimuth, line.distance, body)
    _, back = oracle.miss(*rows[2:], *rows[:2], line.back_azimuth, line.distance, body)
    assert np.abs(along).max() < 3 * NM
    assert max(across.max(), back.max()) < 5 * NM
    assert all(((part >= 0) & (part < 360)).all() for part in line[1:])


@pytest.mark.parametrize("radians", [False, True])
def test_a_row_has_the_same_bits_in_any_company(radians):
    convert = np.radians if radians else np.array
    rows, far = convert(around_the_seam(600)), convert(pairs("random", 600))
    alone = np.transpose([geo.inverse(*row, radians=radians) for row in rows.T.tolist()])
    assert same_bits(geo.distance(*rows[[2, 3, 0, 1]], radians=radians), alone[0])
    for share in 1, 0.5, 0.1:
        chosen = np.random.default_rng(0).random(600) < share
        mixed = np.where(chosen, rows, far)
        assert same_bits(
            np.array(geo.inverse(*mixed, radians=radians))[:, chosen], alone[:, chosen]
        )
        assert same_bits(geo.distance(*mixed, radians=radians)[chosen], alone[0, chosen])
    assert same_bits(geo.cdist(*rows, radians=radians).diagonal(), alone[0])


def short_length(lat1, lon1, lat2, lon2, body):
    """The chord, and what the surface's curvature adds to it: 1e-19 is left out at a kilometre."""
    a, e2 = mp.mpf(body.a), mp.mpf(body.f) * (2 - mp.mpf(body.f))

    def position(lat, lon):
        phi, lam = mp.radians(lat), mp.radians(lon)
        n = a / mp.sqrt(1 - e2 * mp.sin(phi) ** 2)
        across = n * mp.cos(phi)
        return mp.matrix([across * mp.cos(lam), across * mp.sin(lam), n * (1 - e2) * mp.sin(phi)])

    p, q = position(lat1, lon1), position(lat2, lon2)
    chord, weights = mp.norm(q - p), [1, 1, 1 / (1 - e2)]
    gradient = mp.norm(mp.matrix([w * x / 2 for w, x in zip(weights, p + q, strict=True)]))
    curvature = sum(w * x * x for w, x in zip(weights, q - p, strict=True)) / chord**2 / gradient
    return 2 * mp.asin(chord * curvature / 2) / curvature


@pytest.mark.parametrize("body", [geo.WGS84, geo.SPHERE, geo.Ellipsoid.named("Mars")])
@pytest.mark.parametrize("where", ["anywhere", "antimeridian", "pole"])
def test_lines_under_a_kilometre_have_full_relative_precision(body, where):
    rng, n = np.random.default_rng(1), 300
    length = 10 ** rng.uniform(-5, 3, n)
    lat, lon = rng.uniform(-89, 89, n), rng.uniform(-180, 180, n)
    if where == "antimeridian":
        lon = 180 - length * 1e-6
    elif where == "pole":
        lat = rng.choice([-1, 1], n) * (90 - length * 1e-5 * rng.choice([0, 0.1, 1, 30, 100], n))
    end = geo.direct(lat, lon, rng.uniform(0, 360, n), length, ellipsoid=body)
    rows = np.array([lat, lon, end.lat, end.lon])
    found = geo.distance(*rows, ellipsoid=body)
    with mp.workdps(50):
        errors = [x / short_length(*row, body) - 1 for x, row in zip(found, rows.T, strict=True)]
    assert max(map(abs, errors)) < 2e-14


@pytest.mark.parametrize("body", BODIES[:4], ids=lambda body: f"f={body.f:.3g}")
def test_areas_of_local_triangles(body):
    lat, lon, lat2, lon2 = around_the_seam(300)
    for vertices in zip(lat, lon, lat2, lon2, (lat + lat2) / 2, lon2, strict=True):
        polygon = Geodesic(body.a, body.f).Polygon()
        for i in 0, 2, 4:
            polygon.AddPoint(*vertices[i : i + 2])
        found = geo.polygon_area(vertices[::2], vertices[1::2], True, ellipsoid=body)
        assert abs(found - polygon.Compute()[2]) < 0.05


def test_meridians_parallels_and_identical_points_keep_their_conventions(call):
    for row in (
        (10, 5, 10.5, 5),
        (10, 5, 9.5, 5),
        (0, 5, 0, 6),
        (-10, 5, -10, 5),
        (10, -180, 10, 180),
    ):
        line, peer = call(geo.inverse, *row), Geodesic.WGS84.Inverse(*row)
        assert angle_gap(line.azimuth, peer["azi1"]) == 0
        assert angle_gap(line.back_azimuth, peer["azi2"] + 180) == 0


def short_starts(n, a):
    """Half are within reach of the series for `direct`, and half a hair to either side of it."""
    rng = np.random.default_rng(0)
    lat, lon, *_ = around_the_seam(n)
    reach = a * np.minimum(1 / 64, 0.075 * np.radians(90 - np.abs(lat)))
    hair = 1 + rng.uniform(-1, 1, n) * 10 ** rng.uniform(-16, -1, n)
    share = np.where(rng.random(n) < 0.5, hair, 10 ** rng.uniform(-3, 0, n))
    azimuth = np.where(rng.random(n) < 0.2, 45 * rng.integers(-9, 9, n), rng.uniform(-400, 400, n))
    return np.array([lat, lon, azimuth, rng.choice([-1, 1, 1], n) * share * reach])


@pytest.mark.parametrize("radians", [False, True])
@pytest.mark.parametrize("body", BODIES, ids=lambda body: f"f={body.f:.3g}")
def test_short_direct_problems_on_both_sides_of_their_seam(oracle, body, radians):
    rows, degrees = short_starts(3000, body.a), 180 / oracle.PI if radians else 1
    rows[:3] = np.radians(rows[:3]) if radians else rows[:3]
    lat, lon, back = np.array(geo.direct(*rows, ellipsoid=body, radians=radians)) * degrees
    end, tangent = oracle.shoot(*rows[:3] * degrees, rows[3], body)
    assert oracle.norm(end - oracle.position(lat, lon, body)).max() < 5 * NM
    assert oracle.norm(tangent + oracle.heading(lat, lon, back)).max() < 4e-15
    assert ((back >= 0) & (back < 360) & (np.abs(lon) <= 180)).all()


def test_a_short_direct_problem_has_the_same_bits_in_any_company():
    rows = short_starts(1500, geo.WGS84.a)
    alone = np.transpose([geo.direct(*row) for row in rows.T.tolist()])
    for share in 1, 0.9, 0.5, 0.05:
        chosen = np.random.default_rng(0).random(1500) < share
        found = geo.direct(*rows[:3], np.where(chosen, rows[3], 5e6))
        assert same_bits(np.array(found)[:, chosen], alone[:, chosen])


@pytest.mark.parametrize("lon", [-180, 0, 180, 360])
@pytest.mark.parametrize("lat", [-45, -0.0, 0, 45])
def test_short_steps_along_the_axes_keep_their_conventions(call, lat, lon):
    for azimuth, metres in itertools.product([-180, -90, 0, 90, 180, 270, 360], [0, 1000, -1000]):
        end = call(geo.direct, lat, lon, azimuth, metres)
        peer = Geodesic.WGS84.Direct(lat, lon, azimuth, metres)
        exact = 0 if azimuth % 180 == 0 or metres == 0 else 1e-13
        assert -180 <= end.lon < 180
        assert angle_gap(end.lon, peer["lon2"]) <= exact
        assert angle_gap(end.back_azimuth, peer["azi2"] + 180) <= exact
        assert abs(end.lat - peer["lat2"]) < 1e-13
        assert metres or same_bits(end.lat, lat)
