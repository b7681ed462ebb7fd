"""Regional lines, which have polynomials of their own, and their seams with shorter and longer."""

import itertools

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

import geodesic_core as geo
from tests.helpers.pairs import around_the_seam, pairs, regional
from tests.helpers.support import NM, angle_gap, same_bits

# The polynomials serve flattenings above 0, up to 1/290.
FLATTENINGS = [geo.WGS84.f, 1e-9, 1 / 1000, 1 / 334, 1 / 293.465, 1 / 290, 1 / 289]


@pytest.mark.sweep(8)
@pytest.mark.parametrize("radians", [False, True])
@pytest.mark.parametrize("f", FLATTENINGS, ids="f={:.3g}".format)
def test_both_sides_of_the_seam(oracle, f, radians):
    body, degrees = geo.Ellipsoid(geo.WGS84.a, f), 180 / oracle.PI if radians else 1
    rows = np.radians(regional(3000)) if radians else np.array(regional(3000))
    line = geo.inverse(*rows, ellipsoid=body, radians=radians)
    ends = rows * degrees
    along, across = oracle.miss(*ends, line.azimuth * degrees, line.distance, body)
    _, back = oracle.miss(*ends[[2, 3, 0, 1]], line.back_azimuth * degrees, line.distance, body)
    assert np.abs(along).max() < 6 * NM
    assert max(across.max(), back.max()) < 7 * NM
    assert all(((part >= 0) & (part < (2 * np.pi if radians else 360))).all() for part in line[1:])


def test_the_polynomials_are_used():
    """Just past their largest flattening another method answers, which rounds in its own way."""
    bodies = [geo.Ellipsoid(geo.WGS84.a, 1 / 290 * x) for x in (1 - 1e-15, 1 + 1e-15, 1 + 3e-15)]
    rows = np.random.default_rng(0).uniform(30, 55, (4, 2000))
    fitted, general, other = (geo.distance(*rows, ellipsoid=body) for body in bodies)
    assert np.mean(fitted != general) > 0.5 > 5 * np.mean(general != other)


@pytest.mark.parametrize("radians", [False, True])
def test_a_row_has_the_same_bits_in_any_company(radians):
    n, convert = 1500, np.radians if radians else np.array
    kinds = convert([around_the_seam(n), regional(n), pairs("random", n)])
    alone = np.array(
        [np.transpose([geo.inverse(*r, radians=radians) for r in k.T.tolist()]) for k in kinds]
    )
    for shares in itertools.product([0, 1, 12], repeat=3):
        if any(shares):
            kind = np.random.default_rng(0).choice(3, n, p=np.divide(shares, sum(shares)))
            rows, expected = np.choose(kind, kinds), np.choose(kind, alone)
            assert same_bits(geo.inverse(*rows, radians=radians), expected)
            assert same_bits(geo.distance(*rows[[2, 3, 0, 1]], radians=radians), expected[0])
    for size in *range(1, 30), 500:
        rows = kinds[1, :, :size]
        assert same_bits(geo.distance(*rows, radians=radians), alone[1, 0, :size])
        matrix = geo.distance(*rows[:2, :, None], *rows[2:], radians=radians)
        assert same_bits(geo.cdist(*rows, radians=radians), matrix)


def test_lines_on_round_coordinates_match_the_peer():
    lats, lons = [-90, -89, -45, 0, 1, 45, 89, 90], [-180, -135, 0, 1.5, 45, 90, 180, 360]
    rows = [*itertools.product(lats, [-180, 0, 180], lats, lons)]
    for row, *line in zip(rows, *geo.inverse(*np.transpose(rows)), strict=True):
        peer = Geodesic.WGS84.Inverse(*row)
        assert abs(line[0] - peer["s12"]) < 15 * NM
        if 0 < peer["s12"] < 6e6:
            exact = peer["azi1"] % 90 == peer["azi2"] % 90 == 0 and 90 not in np.abs(row[::2])
            assert angle_gap(line[1], peer["azi1"]) <= (0 if exact else 1e-11)
            assert angle_gap(line[2], peer["azi2"] + 180) <= (0 if exact else 1e-11)


@pytest.mark.parametrize("f", FLATTENINGS[::2], ids="f={:.3g}".format)
def test_areas_of_regional_triangles(f):
    body = geo.Ellipsoid(geo.WGS84.a, f)
    lat, lon, lat2, lon2 = regional(300)
    for vertices in zip(lat, lon, lat2, lon2, (lat + lat2) / 2, lon2, strict=True):
        polygon = Geodesic(body.a, body.f).Polygon()
        for i in 0, 2, 4:
            polygon.AddPoint(*vertices[i : i + 2])
        found = geo.polygon_area(vertices[::2], vertices[1::2], True, ellipsoid=body)
        assert abs(found - polygon.Compute()[2]) < 0.1


def test_bad_rows_among_regional_ones_stay_apart():
    rows = np.random.default_rng(0).uniform(60, 89, (4, 1000))
    expected = np.array(geo.inverse(*rows))
    for at, (column, value) in enumerate(itertools.product(range(4), [np.nan, np.inf]), 1):
        rows[column, 37 * at], expected[:, 37 * at] = value, np.nan
    rows[0, 5], expected[:, 5] = 90.5, np.nan
    np.testing.assert_array_equal(geo.inverse(*rows, errors="coerce"), expected)
