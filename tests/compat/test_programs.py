"""What programs written for the peers do besides calling them with floats."""

import copy
import math
import pickle

import geographiclib.polygonarea
import geopy as real_geopy
import geopy.distance as real_distance
import haversine as real_haversine
import pyproj
import pytest
import xarray as xr

import geodesic_core as geo
from geodesic_core.compat import geopy, haversine
from geodesic_core.compat.geographiclib import Geodesic, GeodesicLine, PolygonArea
from geodesic_core.compat.pyproj import Geod


def test_0d_xarray_values():
    x, geod = xr.Dataset(coords={"lon": [1.0, 2]}).lon[1], Geod(ellps="WGS84")
    for call in (
        lambda v: geod.npts(v, v, 3, 4, 2),
        lambda v: geod.fwd_intermediate(v, 1, v, 2, v, return_back_azimuth=True),
        lambda v: geod.inv(v, v, 3, 4),
        lambda v: geopy.geodesic(v).destination((v, v), v),
        lambda v: haversine.haversine((v, v), (3, 4)),
        lambda v: haversine.inverse_haversine((v, v), v, v),
        lambda v: Geodesic.WGS84.Direct(v, v, v, v),
    ):
        assert call(x) == call(2.0)


class Named:
    """A subclass with a constructor of its own, which its base's arguments would not fit."""

    def __init__(self, name):
        self.name = name
        super().__init__(*self.ARGUMENTS)


class NamedGeod(Named, Geod):
    ARGUMENTS = ("+ellps=clrk66",)


class NamedGeodesic(Named, Geodesic):
    ARGUMENTS = 6e6, 0.01


class NamedLine(Named, GeodesicLine):
    ARGUMENTS = Geodesic.WGS84, 1, 2, 3


class NamedLength(Named, geopy.great_circle):
    ARGUMENTS = (1, 2), (3, 4)


class NamedIndex(Named, geo.PointIndex):
    ARGUMENTS = [1, 2], [3, 4]


class NamedPolygon(Named, PolygonArea):
    ARGUMENTS = (Geodesic.WGS84,)

    def __init__(self, name):
        super().__init__(name)
        for lat, lon in (0, 0), (0, 1), (1, 1):
            self.AddPoint(lat, lon)


class LonLat(geopy.Point):
    __slots__ = ("name",)

    def __new__(cls, name, lon=20, lat=10):
        self = super().__new__(cls, lat, lon)
        self.name = name
        return self


class Planet(geo.Ellipsoid):
    def __new__(cls, name):
        self = super().__new__(cls, 3e6, 0.01)
        vars(self)["name"] = name
        return self


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
@pytest.mark.parametrize(
    ("cls", "observe"),
    [
        (NamedGeod, lambda x: x.inv(1, 2, 3, 4)),
        (NamedGeodesic, lambda x: x.Inverse(1, 2, 3, 4)),
        (NamedLine, lambda x: x.Position(1e6)),
        (NamedLength, lambda x: x.km),
        (NamedIndex, lambda x: x.nearest(2, 5)),
        (NamedPolygon, lambda x: (x.Compute(), x.TestPoint(1, 0), x.TestEdge(270, 1e5))),
        (LonLat, tuple),
        (Planet, lambda x: x.b),
    ],
)
def test_subclasses_copy_and_pickle(cls, observe, clone):
    original = cls("mine")
    twin = clone(original)
    assert (type(twin), twin.name, observe(twin)) == (cls, "mine", observe(original))


def test_geopys_constants_can_be_assigned(monkeypatch):
    for module in geopy, real_distance:
        monkeypatch.setattr(module, "EARTH_RADIUS", 1000.0)
        monkeypatch.setattr(module, "ELLIPSOIDS", {"WGS-84": (3396.19, 3376.2, 0.005886)})
    for name in "geodesic", "great_circle":
        ours, theirs = (getattr(module, name)((1, 2), (3, 4)) for module in (geopy, real_distance))
        assert ours.km == pytest.approx(theirs.km, rel=1e-12)


@pytest.mark.parametrize("option", ["R_A", "R_V", "R_a", "R_g", "R_h", "R_lat_a=30", "R_lat_g=30"])
def test_projs_spheres(option):
    # PROJ itself reads these: a radian of the equator, in a plain projection, is the radius.
    text = f"+ellps=WGS84 +{option}"
    expected = pyproj.Transformer.from_pipeline(f"+proj=eqc {text}").transform(math.degrees(1), 0)[
        0
    ]
    assert (Geod(text).a, Geod(text).f) == (pytest.approx(expected, abs=1e-3), 0)


def test_the_authalic_radius():
    assert round(Geod("+ellps=WGS84 +R_A").a, 3) == 6_371_007.181


@pytest.mark.parametrize("unit", haversine.Unit)
def test_get_avg_earth_radius(unit):
    theirs = real_haversine.haversine.__globals__["get_avg_earth_radius"]
    assert haversine.get_avg_earth_radius(unit) == theirs(real_haversine.Unit(unit.value))


def test_the_imports_that_the_manual_says_must_move_together():
    with pytest.raises(TypeError):
        real_distance.Distance(1) + geopy.Distance(1)
    with pytest.raises(AttributeError):
        geographiclib.polygonarea.PolygonArea(Geodesic.WGS84)
    assert real_geopy.Point(tuple(geopy.Point(1, 2))) == (1, 2, 0)
    assert geopy.geodesic(real_geopy.Point(1, 2), (3, 4)).km == geopy.geodesic((1, 2), (3, 4)).km
