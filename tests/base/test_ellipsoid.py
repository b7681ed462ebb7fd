import copy
import math
import pickle

import pyproj
import pytest

import geodesic_core as geo


@pytest.mark.parametrize("name", pyproj.get_ellps_map())
def test_proj_ellipsoids(name):
    peer, ours = pyproj.Geod(ellps=name), geo.Ellipsoid.named(name.swapcase())
    assert (ours.a, ours.b) == (peer.a, pytest.approx(peer.b, abs=1e-8))
    expected = peer.inv(20, 10, 150, -30)[2]
    assert geo.distance(10, 20, -30, 150, ellipsoid=name) == pytest.approx(expected, abs=2e-8)


def test_other_bodies():
    assert geo.distance(0, 0, 90, 0, ellipsoid="moon") == pytest.approx(1737400 * math.pi / 2)
    assert geo.Ellipsoid.named("Mars").f == pytest.approx(1 / 169.894447)
    assert (geo.SPHERE.a, geo.SPHERE.f) == (6371008.8, 0)
    assert geo.GRS80.f == 1 / 298.257222101


def test_is_an_immutable_value():
    body = geo.Ellipsoid(6378137, 1 / 298.257223563)
    assert {body: 1}[geo.WGS84] == 1
    assert body != geo.GRS80
    assert copy.deepcopy(body) == eval(repr(body), vars(geo)) == body
    with pytest.raises(AttributeError, match="cannot be changed"):
        body.a = 1
    with pytest.raises(AttributeError, match="cannot be changed"):
        del body.f
    body.__init__(1, 0)
    assert body == geo.WGS84


def test_pickles_use_public_names_and_constructor_arguments():
    stored = b"cgeodesic_core\nEllipsoid\np0\n(F6371008.8\nF0.0\ntp1\nRp2\n."
    assert pickle.dumps(geo.SPHERE, 0) == stored
    assert pickle.loads(stored) == geo.SPHERE
    results = geo.inverse(1, 2, 3, 4), geo.direct(1, 2, 3, 4), geo.vincenty.inverse(1, 2, 3, 4)
    for thing in *results, geo.distance, geo.cdist, geo.interpolate, geo.spherical.haversine:
        assert b"geodesic_core._" not in pickle.dumps(thing)
        assert pickle.loads(pickle.dumps(thing)) == thing


@pytest.mark.parametrize(
    ("a", "f", "message"),
    [
        (0, 0, "a must be a positive"),
        (-1, 0, "a must be a positive"),
        (math.inf, 0, "a must be a positive"),
        (math.nan, 0, "a must be a positive"),
        (1, 0.21, "f must be between"),
        (1, -0.21, "f must be between"),
        (1, math.nan, "f must be between"),
        (1, 298.257, r"the flattening is the reciprocal, 1 / 298\.257"),
    ],
)
def test_bad_constants(a, f, message):
    with pytest.raises(ValueError, match=message):
        geo.Ellipsoid(a, f)


def test_constants_must_be_numbers():
    with pytest.raises(TypeError, match="a takes real numbers"):
        geo.Ellipsoid("1", 0)
