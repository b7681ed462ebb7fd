"""Where two segments cross."""

import numpy as np
import pyproj
import pytest

import geodesic_core as geo
from tests.helpers.pairs import pairs, points
from tests.helpers.support import NM, same_bits

N = 400


def through(rng, centre, azimuth, length, body):
    """A segment of that length through a point, and how far along it the point is."""
    geod, before = pyproj.Geod(a=body.a, f=body.f), rng.uniform(0.01, 0.99, N)
    ends = [
        geod.fwd(*centre[::-1], azimuth, length * share)[1::-1] for share in (-before, 1 - before)
    ]
    return [*ends[0], *ends[1]], before


@pytest.mark.sweep(20)
@pytest.mark.parametrize("f", [geo.WGS84.f, 0, 0.01, -0.01])
@pytest.mark.parametrize("lengths", [(1, 1), (1e4, 3), (1e6, 5e6), (1.97e7, 1e3), (1.97e7, 1.97e7)])
@pytest.mark.parametrize("kind", ["any", "shallow", "polar"])
def test_segments_made_to_cross(oracle, kind, lengths, f):
    rng, body = np.random.default_rng(0), geo.Ellipsoid(geo.WGS84.a, f)
    lat, lon = points(rng, N)
    if kind == "polar":
        lat = rng.choice([-1, 1], N) * (90 - 10 ** rng.uniform(-12, -3, N) * (rng.random(N) < 0.7))
    azimuth = rng.uniform(0, 360, N)
    # Rounding the ends of nearly half a lap moves its middle by 100 nm, which could take it clear
    # of a short segment that lay any flatter against it.
    flattest = -5 if lengths == (1.97e7, 1e3) else -9
    turn = 10 ** rng.uniform(flattest, -2, N) if kind == "shallow" else rng.uniform(10, 170, N)
    first, fraction = through(rng, (lat, lon), azimuth, lengths[0], body)
    second, _ = through(rng, (lat, lon), azimuth + turn, lengths[1], body)
    found = geo.intersection(*first, *second, ellipsoid=body)
    place = oracle.position(found.lat, found.lon, body)
    for ends, share in (first, found.fraction1), (second, found.fraction2):
        line = geo.inverse(*ends, ellipsoid=body)
        on_it, _ = oracle.shoot(*ends[:2], line.azimuth, share * line.distance, body)
        assert ((share >= 0) & (share <= 1)).all()
        assert oracle.norm(on_it - place).max() < 50 * NM
    if kind == "any" and min(lengths) < 1e7:
        assert np.abs(found.fraction1 - fraction).max() * lengths[0] < 1e-5


@pytest.mark.parametrize("f", [0, 0.2, -0.2])
def test_random_segments_cross_just_where_each_straddles_the_other(f):
    body = geo.Ellipsoid(1, f)
    a, b = np.array(pairs("random", 2000, 1)), np.array(pairs("random", 2000, 2))
    short = np.maximum(*(geo.distance(*ends, ellipsoid=body) for ends in (a, b))) < 1.2
    a, b = a[:, short], b[:, short]

    def side(ends, point):
        turn = (
            geo.inverse(*ends[:2], *point, ellipsoid=body).azimuth
            - geo.inverse(*ends, ellipsoid=body).azimuth
        )
        return np.sign(np.sin(np.radians(turn)))

    near = geo.distance(*a[:2], *b[:2], ellipsoid=body) < 1.2
    expected = (side(a, b[:2]) == -side(a, b[2:])) & (side(b, a[:2]) == -side(b, a[2:]))
    found = geo.intersection(*a, *b, ellipsoid=body)
    assert 5 < expected[near].sum() < near.sum()
    assert np.array_equal(np.isfinite(found.lat)[near], expected[near])
    rows = np.vstack([a, b]).T.tolist()
    assert same_bits(np.transpose([geo.intersection(*row, ellipsoid=body) for row in rows]), found)


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ((10, 20, 30, 40, 30, 40, 50, -60), (30, 40, 1, 0)),
        ((0, 0, 0, 8, 5, 2, 0, 2), (0, 2, 0.25, 1)),
        ((0, 0, 0, 8, 0, 6, 0, 2), (0, 2, 0.25, 1)),
        ((0, 4, 0, 0, 0, -2, 0, 6), (0, 4, 0, 0.75)),
        ((0, 0, 0, 4, 0, 4, 0, 9), (0, 4, 1, 0)),
        ((0, 2, 0, 2, 0, 0, 0, 8), (0, 2, 0, 0.25)),
        ((3, 3, 3, 3, 3, 3, 3, 3), (3, 3, 0, 0)),
        ((0, 170, 0, -170, -5, 180, 5, -180), (0, -180, 0.5, 0.5)),
        ((0, 0, 0, 4, 0, 5, 0, 9), None),
        ((0, 0, 0, 8, 5, 2, 1e-11, 2), None),
        ((0, 0, 0, 8, -5, 182, 5, 182), None),
        ((np.nan, 0, 0, 8, -5, 2, 5, 2), None),
    ],
)
def test_touching_and_overlapping(call, ends, expected):
    assert call(geo.intersection, *ends) == pytest.approx(
        expected or [np.nan] * 4, abs=1e-12, nan_ok=True
    )


def test_an_oblique_overlap_gives_the_first_shared_point():
    (lat3, lat4), (lon3, lon4) = geo.interpolate(10, 20, 50, 90, [0.7, 0.3])
    assert geo.intersection(10, 20, 50, 90, lat3, lon3, lat4, lon4) == pytest.approx(
        (lat4, lon4, 0.3, 1)
    )
    with pytest.raises(ValueError, match=r"lat4\[1\] is 91"):
        geo.intersection(0, 0, 0, 8, 5, 2, [0, 91], 2)
