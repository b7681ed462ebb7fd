"""The elementwise functions, which share their rules for input."""

import pytest

import geodesic_core as geo

FUNCTIONS = [
    geo.distance,
    geo.inverse,
    geo.direct,
    geo.spherical.law_of_cosines,
    geo.spherical.haversine,
    geo.spherical.vincenty,
    geo.vincenty.inverse,
    geo.vincenty.direct,
    lambda *row, **options: geo.interpolate(*row, 0.25, **options),
    lambda *row, **options: geo.closest_point(*row, 50, 60, **options),
    lambda a, b, c, d, **options: geo.look_angles(a, b, 100, c, d, 4e5, **options),
]
every_function = pytest.mark.parametrize("function", FUNCTIONS)


def parts(result):
    return result if isinstance(result, tuple) else (result,)
