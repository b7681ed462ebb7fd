"""look_angles, and tracks with heights."""

import itertools

import mpmath as mp
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyproj
import pytest

import geodesic_core as geo
from tests.helpers.pairs import points
from tests.helpers.support import same_bits


def east_north_up(lat1, lon1, height1, lat2, lon2, height2, body):
    """The difference of two Cartesian positions, turned to the first's horizon."""
    e2 = mp.mpf(body.f) * (2 - mp.mpf(body.f))

    def axes(lat, lon):
        (s, c), (sl, cl) = ((mp.sinpi(x / 180), mp.cospi(x / 180)) for x in map(mp.mpf, (lat, lon)))
        return mp.matrix([[-sl, cl, 0], [-s * cl, -s * sl, c], [c * cl, c * sl, s]])

    def position(lat, lon, height):
        up = axes(lat, lon)[2, :].T
        n = body.a / mp.sqrt(1 - e2 * up[2] ** 2)
        return up * (n + height) - mp.matrix([0, 0, e2 * n * up[2]])

    return axes(lat1, lon1) * (position(lat2, lon2, height2) - position(lat1, lon1, height1))


def check(rows, body=geo.WGS84):
    found = geo.look_angles(*np.transpose(rows), ellipsoid=body)
    assert same_bits(found, np.transpose([geo.look_angles(*row, ellipsoid=body) for row in rows]))
    assert ((found.azimuth >= 0) & (found.azimuth < 360) & (np.abs(found.elevation) <= 90)).all()
    with mp.workdps(40):
        for row, (distance, azimuth, elevation) in zip(rows, zip(*found, strict=True), strict=True):
            true, (a, e) = east_north_up(*row, body), map(mp.radians, (azimuth, elevation))
            given = float(distance) * mp.matrix(
                [mp.cos(e) * mp.sin(a), mp.cos(e) * mp.cos(a), mp.sin(e)]
            )
            # The error is relative however short the line: a few roundings of an azimuth near 360.
            assert mp.norm(given - true) <= 2e-15 * mp.norm(true) + 1e-20, row


@pytest.mark.parametrize("f", [geo.WGS84.f, 0, 0.2, -0.2])
@pytest.mark.parametrize("size", [1e-3, 10, 1e5, 2e7])
def test_from_a_millimetre_to_beyond_the_geostationary_orbit(size, f):
    rng = np.random.default_rng(0)
    (lat, lon), height = points(rng, 40), rng.uniform(-400, 9000, 40)
    end = geo.direct(lat, lon, rng.uniform(0, 360, 40), size * rng.random(40))
    rows = (
        lat,
        lon,
        height,
        *end[:2],
        height + size * rng.uniform(0, 20, 40) * (rng.random(40) < 0.7),
    )
    check(np.transpose(rows).tolist(), geo.Ellipsoid(geo.WGS84.a, f))


def test_poles_the_antimeridian_and_huge_values():
    places = [*itertools.product([-90, 0, 45, 90], [-180, 0, 180, 3.6e7 + 10])]
    check([(*p, 0, *q, 3.6e7) for p, q in itertools.product(places, places)])
    assert geo.look_angles(0, 0, 0, 0, 90, 1e300) == pytest.approx((1e300, 90, 0), 1e-15, 1e-12)


def test_straight_up_and_at_a_pole(call):
    assert call(geo.look_angles, 12, 34, 5, 12, 394, 105) == (100, 0, 90)
    assert call(geo.look_angles, 90, 0, 5, 90, 77, -5) == (10, 0, -90)
    assert call(geo.look_angles, 12, 34, 5, 12, 34, 5) == (0, 0, 0)
    for pole, lon in itertools.product([-90, 90], [-100, 0, 30]):
        expected = pyproj.Geod(ellps="WGS84").inv(30, pole, lon, 10)[0] % 360
        assert call(geo.look_angles, pole, 30, 0, 10, lon, 0).azimuth == pytest.approx(expected)


def test_heights_are_metres_whatever_the_unit():

    metres = geo.look_angles(1, 2, 304.8, 3, 4, 4e5)
    found = geo.look_angles(1, 2, pint.Quantity(1000, "ft"), 3, 4, 4e5, unit="km")
    assert found == pytest.approx((metres.distance / 1000, *metres[1:]))
    in_radians = geo.look_angles(*np.radians([1, 2]), 304.8, *np.radians([3, 4]), 4e5, radians=True)
    assert in_radians == pytest.approx((metres.distance, *np.radians(metres[1:])))
    climb = geo.leg_lengths(0, 0, height=pint.Quantity([0, 3], "km"), unit="km")
    assert climb.tolist() == pytest.approx([0, 3])
    with pytest.raises(ValueError, match=r"height2\[1\] is inf"):
        geo.look_angles(1, 2, 0, 3, 4, [0, np.inf])


def test_legs_with_heights():
    lat, lon = points(np.random.default_rng(0), 3000)
    height = np.random.default_rng(1).uniform(0, 1e6, 3000)
    flat = pyproj.Geod(ellps="WGS84").line_lengths(lon, lat)
    expected = np.append(0, np.hypot(flat, np.diff(height)))
    np.testing.assert_allclose(geo.leg_lengths(lat, lon, height=height), expected, 0, 3e-8)
    assert geo.path_length(lat, lon, height=height, unit="km") == pytest.approx(
        expected.sum() / 1e3, 1e-14
    )
    assert same_bits(geo.leg_lengths(lat, lon, height=7), geo.leg_lengths(lat, lon))
    assert [geo.path_length(x, 0, height=x) for x in ([], [5])] == [0, 0]


def test_a_missing_height_is_a_missing_fix():
    height, ids = [0, 3, None, 10, 14, 0], [*"aaaaab"]
    expected = [0, 3, None, None, 4, 0]
    assert geo.leg_lengths(1, 2, ids, height=pl.Series(height)).to_list() == expected
    assert (
        geo.leg_lengths(1, 2, ids, height=np.ma.masked_invalid(np.array(height, float))).tolist()
        == expected
    )
    series = pd.Series(height, [*"uvwxyz"])
    pd.testing.assert_series_equal(
        geo.leg_lengths(1, 2, ids, height=series), pd.Series(expected, series.index)
    )
    table = pl.DataFrame({"h": height, "id": ids})
    assert (
        table.select(geo.leg_lengths(1, 2, pl.col("id"), height=pl.col("h")))["h"].to_list()
        == expected
    )
    assert table.select(geo.path_length(1, 2, height=pl.col("h"))).item() is None
    assert np.isnan([geo.path_length(1, 2, height=h) for h in (height, [None])]).all()
    for function in geo.leg_lengths, geo.path_length:
        with pytest.raises(ValueError, match=r"height\[1\] is inf"):
            function(1, 2, height=[0, np.inf])
        assert np.isnan(function(1, 2, height=[0, np.inf], errors="coerce")).any()
        with pytest.raises(ValueError, match="different indexes"):
            function(series * 0, 2, height=series[::-1])
