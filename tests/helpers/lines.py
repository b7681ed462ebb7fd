"""Random lines, and distances to them from pyproj alone."""

import numpy as np
import pyproj
import shapely
from shapely import LineString

from tests.helpers.pairs import points

GEOD = pyproj.Geod(ellps="WGS84")


def to_edges(point, starts, ends):
    """Return the distance from `point` to the nearest of the edges from `starts` to `ends`.

    It is found by bisection on the slope, with pyproj.
    """
    azimuth, _, length = GEOD.inv(*starts.T, *ends.T)
    px, py = (np.full(len(starts), value) for value in point)
    best = np.minimum(GEOD.inv(*starts.T, px, py)[2], GEOD.inv(*ends.T, px, py)[2]).min()
    for low, high in (0 * length, length / 2), (length / 2, length):
        for _ in range(52):
            middle = (low + high) / 2
            x, y, back = GEOD.fwd(*starts.T, azimuth, middle)
            towards, _, gap = GEOD.inv(x, y, px, py)
            onward = np.cos(np.radians(towards - back)) < 0
            low, high = np.where(onward, middle, low), np.where(onward, high, middle)
        best = min(best, gap.min())
    return best


def between_lines(a, b):
    """Return the distance between the lines `a` and `b`, which must not cross."""
    a, b = shapely.get_coordinates(a), shapely.get_coordinates(b)
    return min(to_edges(p, y[:-1], y[1:]) for x, y in ((a, b), (b, a)) for p in x)


def wander(rng, n, step):
    (lat,), (lon,) = points(rng, 1)
    vertices = [(lon, lat)]
    for azimuth in rng.uniform(0, 360) + rng.normal(0, 40, n - 1).cumsum():
        vertices.append(GEOD.fwd(*vertices[-1], azimuth, step * rng.uniform(0.1, 1))[:2])
    return LineString(vertices)


def railway(rng, curves):
    """Return the metres east and north of straights of 300 to 900 m, joined by curves.

    Each curve has 14 steps of 8 m, and turns steadily by up to 60 degrees in all.
    """
    lengths = np.column_stack([rng.uniform(300, 900, curves + 1), np.full((curves + 1, 14), 8)])
    turns = rng.uniform(-60, 60, (curves + 1, 1)) / 14 * (np.arange(15) > 0)
    headings = np.radians(rng.uniform(0, 360) + turns.cumsum())
    steps = lengths.reshape(-1, 1) * np.column_stack([np.sin(headings), np.cos(headings)])
    return np.vstack([[0, 0], steps[:-14].cumsum(axis=0)])
