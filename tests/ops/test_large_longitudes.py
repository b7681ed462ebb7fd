"""Any finite longitude is valid, and means what it does with its whole turns taken off."""

import inspect
import math
import sys

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, Polygon

import geodesic_core as geo
from tests.helpers.elementwise import every_function, parts
from tests.helpers.shape_calls import CALLS, every_name

NO_DATA = float(np.finfo("f4").min)  # the usual mark in a raster
LARGE = [725.0, 1e10 + 0.5, 1e17, NO_DATA, 1e300, 1.7e308, -sys.float_info.max]
PAIRS = [*zip(LARGE, [-x for x in LARGE], strict=True), *((x, 3.0) for x in LARGE)]
SHAPES = [
    lambda a, b: LineString([(0, 0), (a, 1), (b, 20)]),
    lambda a, b: LineString([(a, 90), (b, 90), (5, 60), (a, -90)]),
    lambda a, b: Polygon([(a, 0), (0, 90), (b, 70), (0, 60)]),
    lambda a, b: LineString([(a, 10), (a, 30)]),
]
PROBE = Point(31, 17)


def wrapped(lon):
    return math.remainder(lon, 360)


def near(a, b):
    """Longitudes that mean the same. The first is left two turns out, so that edges to it still
    go the short way."""
    return wrapped(a) + 720, wrapped(b) - 720


@every_function
def test_elementwise_functions(function):
    a = np.ravel(PAIRS)
    expected = function(10, [*map(wrapped, a)], 20, 30)
    np.testing.assert_allclose(parts(function(10, a, 20, 30)), parts(expected), 1e-9, 1e-6)
    if "distance" not in inspect.signature(function).parameters:  # the fourth is a longitude
        expected = function(10, [*map(wrapped, a)], 20, [*map(wrapped, -a)])
        np.testing.assert_allclose(parts(function(10, a, 20, -a)), parts(expected), 1e-9, 1e-6)


@pytest.mark.parametrize(
    "function",
    [
        geo.pdist,
        geo.leg_lengths,
        geo.path_length,
        lambda lat, lon: geo.cdist(lat, lon, lat, lon),
        lambda lat, lon: geo.polygon_area(lat, lon) / 1e9,
        lambda lat, lon: geo.densify(lat, lon, 1e6).lat,
        lambda lat, lon: geo.PointIndex(lat, lon).nearest(lat[::-1], lon, 2).distances,
        lambda lat, lon: geo.PointIndex(lat, lon).count(lat[::-1], lon, 5e6),
        lambda lat, lon: geo.Route(lat, lon).locate(lat[::-1], lon, ordered=True).along,
        lambda lat, lon: geo.path_length(*geo.Route(lat, lon).between(1, 3e7)),
    ],
)
def test_functions_of_many_points(function):
    for a, b in PAIRS:
        lat, lon = [10, 25, -30, 40], [a, b, 7, a]
        expected = function(lat, [*map(wrapped, lon)])
        np.testing.assert_allclose(function(lat, lon), expected, 0, 1e-6)


@every_name
@pytest.mark.parametrize("make", SHAPES)
def test_shapes(name, make):
    on = {"edges": "geodesic"}
    for a, b in PAIRS:
        expected = CALLS[name](make(*near(a, b)), PROBE, **on)
        np.testing.assert_allclose(CALLS[name](make(a, b), PROBE, **on), expected, 0, 1e-3)


@every_name
def test_planar_shapes_in_a_far_turn(name):
    for lon in 725.0, 1e10 + 0.5, 1e17:
        found, expected = (
            CALLS[name](Polygon([(x, 0), (x + 32, 10), (x, 40)]), PROBE, edges="planar")
            for x in (lon, wrapped(lon))
        )
        np.testing.assert_allclose(found, expected, 0, 1e-3)


@every_name
def test_the_largest_longitudes_from_pole_to_pole_and_in_radians(name):
    line = LineString([(1.7e308, 90), (1.6e308, -90), (-1.7e308, -90), (0, 0)])
    assert np.isfinite(CALLS[name](line, Point(-1.7e308, 1))).all()
    if name in ("length", "distance", "frechet_distance", "line_locate_point", "substring"):
        line = shapely.transform(line, lambda xy: xy * [1, np.pi / 180])
        assert np.isfinite(CALLS[name](line, Point(-1.7e308, 1), radians=True)).all()
