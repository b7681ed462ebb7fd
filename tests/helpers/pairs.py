"""Seeded pairs of points, of every kind that has troubled a solver."""

import numpy as np


def points(rng, n):
    """Return the latitudes and the longitudes of `n` points, uniform over the sphere."""
    return np.degrees(np.arcsin(rng.uniform(-1, 1, n))), rng.uniform(-180, 180, n)


def _offsets(rng, n, smallest, largest):
    return rng.choice([-1, 1], n) * 10 ** rng.uniform(smallest, largest, n)


def pairs(kind, n, seed=0, f=1 / 298.257223563):
    """Return lat1, lon1, lat2 and lon2 of `n` pairs of the given `kind`."""
    rng = np.random.default_rng(seed)
    (lat1, lon1), (lat2, lon2) = points(rng, n), points(rng, n)

    def small(largest=0.0):
        return _offsets(rng, n, -15, largest)

    def polar():
        return 90 - np.abs(small()) * (rng.random(n) < 0.9)

    astroid = 180 * f * np.cos(np.arctan((1 - f) * np.tan(np.radians(lat1))))
    if kind == "short":
        lat2, lon2 = lat1 + small(), lon1 + small()
    elif kind == "antipodal":
        lat2, lon2 = -lat1 + small(1.5), lon1 + 180 + small(1.5)
    elif kind == "astroid":
        lat2 = -lat1 + astroid * rng.uniform(-1.5, 1.5, n) * rng.choice([1, 1e-3, 1e-9, 0], n)
        lon2 = lon1 + 180 + astroid * rng.uniform(-1.5, 1.5, n) * rng.choice([1, 1, 1e-9, 0], n)
    elif kind == "cusp":
        lat2, lon2 = -lat1 + small(-2), lon1 + 180 - astroid * (1 + small(-2))
    elif kind == "polar":
        lat1 = polar() * rng.choice([-1, 1], n)
    elif kind == "both poles":
        lat1, lat2 = polar(), polar() * rng.choice([-1, 1], n)
    elif kind == "meridional":
        lon1 = lon1.round()
        lon2 = lon1 + rng.choice([0, 180], n) + small() * rng.integers(0, 2, n)
    elif kind == "equatorial":
        lat1, lat2 = (_offsets(rng, n, -25, 0) * (rng.random(n) < 0.9) for _ in range(2))
        lon2 = np.where(rng.random(n) < 0.5, lon2, lon1 + 180 + 180 * f * rng.uniform(-2, 2, n))
    elif kind == "parallel":
        lat2 = lat1 + small(-10) * rng.integers(0, 2, n)
    elif kind != "random":
        raise ValueError(kind)
    return lat1, lon1, np.clip(lat2, -90, 90), lon2


FLATTENINGS = [0, 1e-9, 1 / 170, 1 / 150, -1 / 298, 0.02, -0.02, 0.1, -0.1, 0.2, -0.2]
KINDS = [
    "random",
    "short",
    "antipodal",
    "astroid",
    "cusp",
    "polar",
    "both poles",
    "meridional",
    "equatorial",
    "parallel",
]


def mixed(n, seed=0, f=1 / 298.257223563):
    """Return `n` pairs of each kind, shuffled together."""
    rows = np.concatenate([pairs(kind, n, seed, f) for kind in KINDS], axis=1)
    return tuple(np.random.default_rng(seed).permutation(rows, axis=1).copy())


REACH = np.array([[1.0], [1.5]])  # of local lines, in degrees of latitude and of longitude


def around_the_seam(n, seed=0):
    """Return `n` pairs within `REACH`, or a hair to either side of its edge.

    They run from pole to pole, and many are at the poles or over the antimeridian.
    """
    rng = np.random.default_rng(seed)
    steps = rng.uniform(-1, 1, (2, n))
    hair = 1 + rng.uniform(-1, 1, (2, n)) * 10 ** rng.uniform(-16, -1, (2, n))
    steps = REACH * np.where(rng.random((2, n)) < 0.4, np.sign(steps) * hair, steps)
    polar = rng.choice([-1, 1], n) * (90 - 10 ** rng.uniform(-9, 0.5, n))
    lat = np.where(rng.random(n) < 0.2, polar, rng.uniform(-90, 90, n))
    lon = np.where(rng.random(n) < 0.3, rng.uniform(178, 180, n), rng.uniform(-180, 180, n))
    return lat, lon, np.clip(lat + steps[0], -90, 90), (lon + steps[1] + 180) % 360 - 180


def regional(n, seed=0):
    """Return `n` pairs: half regional lines, and half a hair to either side of the longest.

    The longest is 45 degrees of arc, or 90 of longitude. Many lines end near a pole, cross the
    antimeridian, or follow a meridian.
    """
    rng = np.random.default_rng(seed)
    hair = 1 + rng.uniform(-1, 1, (2, n)) * 10 ** rng.uniform(-16, -1, (2, n))
    size = 45 * np.where(rng.random(n) < 0.5, hair[0], rng.random(n))
    heading = np.where(rng.random(n) < 0.2, rng.integers(0, 4, n), rng.uniform(0, 4, n)) * np.pi / 2
    north, east = np.round(size * np.array([np.cos(heading), np.sin(heading)]), 14)
    polar = rng.choice([-1, 1], n) * (1 - 10 ** rng.uniform(-12, -1, n))
    height = np.where(rng.random(n) < 0.2, polar, rng.uniform(-1, 1, n) * (rng.random(n) < 0.95))
    middle = (90 - np.abs(north) / 2) * height
    east = np.clip(east / (1 - (middle / 90) ** 2), -90 * hair[1], 90 * hair[1])
    lon = np.where(rng.random(n) < 0.1, rng.choice([-180, 0, 180], n), rng.uniform(-180, 180, n))
    lats = np.clip([middle - north / 2, middle + north / 2], -90, 90)
    return lats[0], lon, lats[1], np.where(east == 0, lon, (lon + east + 180) % 360 - 180)
