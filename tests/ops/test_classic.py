"""The three spherical formulas and Vincenty's two solutions."""

import math
import platform

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic

import geodesic_core as geo
from tests.helpers.pairs import mixed, pairs
from tests.helpers.support import GLIBC, NM, angle_gap, position_gap

FORMULAS = geo.spherical.law_of_cosines, geo.spherical.haversine, geo.spherical.vincenty
HOUSTON_NEW_YORK = 29.97, -95.35, 40.77, -73.98
R = 6378137
# Whether the sine is the one that made the Fortran's results. On a CPU without fused multiply-adds,
# glibc runs other code, which rounds this value the other way.
SAME_SINE = GLIBC and math.sin(0.259) == 0.2561140335348203


@pytest.mark.parametrize(
    ("pair", "radians", "table"),
    [
        ((0, 1e-6, 0, 0), True, (6.3784205037462689, 6.3781369999999997, 6.3781369999999997)),
        (HOUSTON_NEW_YORK, False, (2272779.3057236285, 2272779.3057236294, 2272779.3057236290)),
        # The published tables say pi/2 for these two, but hold the results for pi.
        ((0, 0, 0, math.pi), True, (20037508.342789244,) * 3),
        ((1e-8, 1e-8, 0, math.pi), True, (20037508.342789244,) * 2 + (20037508.252588764,)),
    ],
    ids=["close", "Houston to New York", "antipodal", "nearly antipodal"],
)
def test_published_spherical_tables(pair, radians, table):
    for formula, expected in zip(FORMULAS, table, strict=True):
        assert abs(formula(*pair, R, radians=radians) - expected) <= 4 * math.ulp(expected)


def test_published_vincenty_examples(call):
    end = call(geo.vincenty.direct, 29.97, -95.35, 20, 50, unit="km")
    assert (round(end.lat, 6), round(end.lon, 6)) == (30.393716, -95.172057)
    line = call(geo.vincenty.inverse, *HOUSTON_NEW_YORK)
    assert (round(line.azimuth, 6), round(line.distance)) == (52.400056, 2272497)
    assert round(call(geo.spherical.vincenty, *HOUSTON_NEW_YORK, radius=R) - line.distance) == 282


def test_spherical_mirrors_match_the_fortran(fortran):
    rows = [*zip(fortran.lat1, fortran.lon1, fortran.lat2, fortran.lon2, strict=True)]
    for formula, column in zip(FORMULAS, ("cosines", "haversine", "vincenty_sphere"), strict=True):
        found = np.array([formula(*row, R, radians=True) for row in rows])
        answered = ~np.isnan(fortran[column])  # the listing does not clamp its cosine
        assert answered.mean() > 0.95
        assert np.isfinite(found).all()
        if not SAME_SINE:  # its last bit matters near 0 and 180 degrees
            answered &= np.sin(found / R) > 0.1
        assert np.abs(found - fortran[column])[answered].max() < 1e-7


def test_inverse_matches_the_fortran(fortran):
    t = fortran[(fortran.inv_iterations <= 200) & np.isfinite(fortran.inv_distance)]
    line = geo.vincenty.inverse(t.lat1, t.lon1, t.lat2, t.lon2, radians=True)
    assert len(t) > 0.9 * len(fortran)
    assert np.abs(line.distance - t.inv_distance).max() < 1e-7
    assert np.mean((line.kind == t.inv_kind) & (line.iterations == t.inv_iterations)) >= 0.97
    assert set(line.kind) == {1, 2}


def test_inverse_has_the_fortrans_azimuths_in_both_loops(fortran):
    t = fortran[(fortran.inv_iterations <= 200) & np.isfinite(fortran.inv_azimuth)]
    rows = np.array([t.lat1, t.lon1, t.lat2, t.lon2])
    scalars = np.transpose([geo.vincenty.inverse(*row, radians=True) for row in rows.T.tolist()])
    arrays = geo.vincenty.inverse(*rows, radians=True)
    assert (t.inv_kind == 2).sum() >= 20
    for part, expected in (1, t.inv_azimuth), (2, t.inv_back_azimuth):
        turn = np.radians(angle_gap(*np.degrees([arrays[part], expected])))
        assert (turn * R * np.abs(np.sin(arrays.sigma))).max() < 1e-7  # sideways, at the far end
        if SAME_SINE:  # near the antipode, another sine's last bit can turn it far more
            assert angle_gap(*np.degrees([scalars[part], expected])).max() < 2e-13
            assert turn[t.inv_kind == 2].max() < 4e-15


def test_direct_matches_the_fortran(fortran):
    t = fortran
    end = geo.vincenty.direct(t.lat1, t.lon1, t.dir_azimuth, t.dir_distance, radians=True)
    assert position_gap(*np.degrees([end.lat, end.lon, t.dir_lat, t.dir_lon])).max() < 1e-7
    assert angle_gap(*np.degrees([end.back_azimuth, t.dir_back_azimuth])).max() < 1e-11


def test_inverse_on_geodtest(geodtest):
    t = geodtest
    assert (
        np.abs(geo.vincenty.inverse(t.lat1, t.lon1, t.lat2, t.lon2).distance - t.s12).max() < 1e-4
    )


def test_vincenty_is_within_a_tenth_of_a_millimetre_on_every_kind_of_pair():
    rows = mixed(2000)
    line, exact = geo.vincenty.inverse(*rows), geo.inverse(*rows)
    assert set(line.kind) == {1, 2, 3}
    assert np.abs(line.distance - exact.distance).max() < 1e-4
    end = geo.vincenty.direct(*rows[:2], exact.azimuth, exact.distance)
    assert geo.distance(end.lat, end.lon, *rows[2:]).max() < 1e-4


def test_vincenty_finds_the_shortest_line_on_a_prolate_body():
    rows, body = mixed(500, f=-1 / 300), geo.Ellipsoid(R, -1 / 300)
    found = geo.vincenty.inverse(*rows, ellipsoid=body).distance
    assert np.abs(found - geo.distance(*rows, ellipsoid=body)).max() < 1e-4


def test_where_the_listing_never_ends_the_exact_solver_answers(call):
    pair = 0.004288688823649522, 0, 0.0007820879171625489, 179.39732883552492
    line, peer = call(geo.vincenty.inverse, *pair), Geodesic.WGS84.Inverse(*pair)
    assert (line.kind, line.iterations) == (3, 200)
    assert abs(line.distance - peer["s12"]) < 15 * NM
    assert line.sigma == pytest.approx(peer["a12"], abs=1e-9)
    assert 179.39 < line.lam <= 180


def test_repairs_to_ranges(call):
    near, far = (call(geo.vincenty.inverse, 10, 0, 20, lon) for lon in (30, 30 + 5 * 360))
    assert near == far
    for lon in -0.0, -1e-17:
        assert str(call(geo.vincenty.inverse, 10, 0, 20, lon).azimuth) == "0.0"
    assert -180 < call(geo.vincenty.direct, 0, 179, 90, 500_000).lon < -176


def test_law_of_cosines_from_a_point_to_itself_or_its_antipode_is_not_nan():
    lats = np.linspace(-90, 90, 1001)
    for sign, lon, expected in (1, 0, 0), (-1, 180, math.pi * R):
        scalars = [geo.spherical.law_of_cosines(lat, 0, sign * lat, lon, R) for lat in lats]
        arrays = geo.spherical.law_of_cosines(lats, 0, sign * lats, lon, R)
        assert np.abs(np.array([scalars, arrays]) - expected).max() < 0.2


@pytest.mark.parametrize("radians", [False, True])
@pytest.mark.parametrize("formula", FORMULAS)
def test_vector_kernels_agree_with_the_mirrors_to_rounding(formula, radians):
    rows = np.radians(mixed(400)) if radians else np.array(mixed(400))
    mirror = np.array([formula(*row, 1, radians=radians) for row in rows.T.tolist()])
    arc = geo.distance(*rows, radians=radians, ellipsoid=geo.Ellipsoid(1, 0))
    # A few roundings of the cosine, or of the half sine, grow by the slope of the inverse function.
    noise = 8 * np.finfo(float).eps
    slope = {
        geo.spherical.law_of_cosines: np.sin(arc),
        geo.spherical.haversine: np.cos(arc / 2),
        geo.spherical.vincenty: 1,
    }[formula]
    error = np.abs(formula(*rows, 1, radians=radians) - mirror)
    assert (error <= noise / np.maximum(slope, math.sqrt(noise) / 2)).all()


def test_counts_are_integers_and_zero_in_a_missing_row():
    for lat in [10, np.nan], [[10, np.nan]]:
        line = geo.vincenty.inverse(lat, 0, 20, 30)
        assert line.kind.dtype == line.iterations.dtype == np.int64
        assert line.kind.ravel().tolist() == [1, 0]
    assert type(geo.vincenty.inverse(10, 0, 20, 30).iterations) is int


@pytest.mark.parametrize(
    ("radius", "error"),
    [
        *((r, ValueError) for r in (0, -1, math.nan, math.inf)),
        ("6371", TypeError),
        ([1], TypeError),
    ],
)
def test_bad_radius(radius, error):
    with pytest.raises(error, match="radius"):
        geo.spherical.haversine(0, 0, 1, 1, radius)


@pytest.mark.parametrize("ellipsoid", ["WGS84", "Mars", "Moon"])
def test_vincenty_on_vectors_agrees_with_the_mirror(ellipsoid):
    rows, options = np.hstack([mixed(300), pairs("random", 3000)]), {"ellipsoid": ellipsoid}
    line = geo.vincenty.inverse(*rows, **options)
    mirror = geo.vincenty.InverseResult(
        *np.transpose([geo.vincenty.inverse(*row, **options) for row in rows.T.tolist()])
    )
    assert np.abs(line.distance - mirror.distance).max() < 1e-7
    assert np.array_equal(line.kind, mirror.kind)
    assert np.mean(line.iterations == mirror.iterations) >= 0.97
    sideways = R * np.abs(np.sin(np.radians(mirror.sigma)))
    for part in 1, 2:
        assert (np.radians(angle_gap(line[part], mirror[part])) * sideways).max() < 1e-7
    assert np.abs(np.subtract(line[4:6], mirror[4:6])).max() < 1e-11

    start = np.array(
        [*rows[:2], line.azimuth, line.distance * np.resize([1, 1, -1, 7], len(rows.T))]
    )
    end = geo.vincenty.direct(*start, **options)
    mirror = np.transpose([geo.vincenty.direct(*row, **options) for row in start.T.tolist()])
    assert position_gap(end.lat, end.lon, *mirror[:2]).max() < 1e-7
    assert (angle_gap(end.back_azimuth, mirror[2]) * np.cos(np.radians(end.lat))).max() < 1e-12


@pytest.mark.parametrize("km", [100, 1000, 3000])
def test_arrays_stop_where_the_mirror_does_near_the_antipode(km):
    (lat, lon, *_), rng = pairs("random", 20_000), np.random.default_rng(km)
    end = geo.direct(-lat, lon + 180, *rng.uniform(0, [360, km], (len(lat), 2)).T, unit="km")
    rows = np.array([lat, lon, end.lat, end.lon])
    line = geo.vincenty.inverse(*rows)
    mirror = np.transpose([geo.vincenty.inverse(*row) for row in rows.T.tolist()])
    assert np.abs(line.distance - mirror[0]).max() < 1e-7
    assert np.abs(line.iterations - mirror[3]).max() <= 4
    assert np.array_equal(line.kind, mirror[6])


def test_arrays_have_the_mirrors_azimuth_beside_a_pole():
    rng = np.random.default_rng(0)
    lat1, lon1, _, lon2 = mixed(400)
    lat2 = rng.choice([-1, 1], len(lat1)) * (90 - 10 ** rng.uniform(-4, 1, len(lat1)))
    line = geo.inverse(lat1, lon1, lat2, lon2)
    start = np.array([lat1, lon1, line.azimuth, line.distance])
    mirror = [geo.vincenty.direct(*row).back_azimuth for row in start.T.tolist()]
    assert angle_gap(geo.vincenty.direct(*start).back_azimuth, mirror).max() < 1e-11


def test_scalars_have_the_fortrans_own_bits(fortran):
    if not SAME_SINE or platform.machine() != "x86_64":
        pytest.skip("the table was made with glibc's trigonometry, on x86-64 with FMA")
    t = fortran[(fortran.inv_iterations <= 200) & np.isfinite(fortran.inv_distance)]
    found = [geo.vincenty.inverse(r.lat1, r.lon1, r.lat2, r.lon2, radians=True) for r in t]
    assert [line.distance for line in found] == t.inv_distance.tolist()
