"""Lopsided sets of points, as real data has them. Each gives points and queries."""

import numpy as np

import geodesic_core as geo
from tests.helpers.pairs import points


def _about(rng, n, lat, lon, spread):
    return np.clip(rng.normal(lat, spread, n), -90, 90), rng.normal(lon, spread, n)


def layout(kind, n, queries, seed=0, body=geo.WGS84):
    rng = np.random.default_rng(seed)
    (lat,), (lon,) = points(rng, 1)
    spread = 10 ** rng.uniform(-7, 0.5)
    anywhere, close = points(rng, queries), _about(rng, queries, lat, lon, 3 * spread)
    mixed = tuple(
        np.where(np.arange(queries) % 2, a, b) for a, b in zip(anywhere, close, strict=True)
    )
    if kind == "clusters":
        centres, sizes = points(rng, 5), 10 ** rng.uniform(-9, 1, 5)
        which = rng.integers(0, 5, n)
        centres[0][0], centres[1][0] = lat, lon
        return _about(rng, n, centres[0][which], centres[1][which], sizes[which]), mixed
    if kind == "line":
        along = rng.uniform(0, 1e5 * spread, n)
        return geo.direct(lat, lon, rng.uniform(0, 360), along, ellipsoid=body)[:2], mixed
    if kind == "ring":
        ring = geo.direct(
            lat, lon, rng.uniform(0, 360, n), 10 ** rng.uniform(0, 7.2), ellipsoid=body
        )
        return ring[:2], _about(rng, queries, lat, lon, np.arange(queries) % 2 * 1e-9)
    if kind == "antipode":
        return _about(rng, n, -lat, lon + 180, spread), close
    if kind == "duplicates":
        places, which = _about(rng, 7, lat, lon, spread), rng.geometric(0.5, n) % 7
        return (places[0][which], places[1][which] + 360 * (rng.random(n) < 0.05)), mixed
    if kind == "pole":
        polar = 90 - np.abs(rng.normal(0, spread, n)) * (rng.random(n) < 0.5)
        return (polar, points(rng, n)[1]), (
            rng.choice([90, -90, 90 - spread, lat], queries),
            mixed[1],
        )
    raise ValueError(kind)


LAYOUTS = ["clusters", "line", "ring", "antipode", "duplicates", "pole"]
