"""Checks of buffers against pyproj and flat Shapely, and the shapes that they are run on."""

import numpy as np
import pyproj
import shapely
from shapely import (
    LineString,
    MultiLineString,
    MultiPoint,
    MultiPolygon,
    Polygon,
    box,
)

import geodesic_core as geo
from geodesic_core.shapes import buffer

GEOD = pyproj.Geod(ellps="WGS84")


ALLOWED = 0.002


PLACES = [(11, 48), (180, -17), (-160, 60), (30, 89.7)]


def from_outline(geometry, lon, lat, geod):
    """Return the distance from each `lon` and `lat` to the edges and points of `geometry`."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    lines = [line for part in parts for line in (*shapely.get_rings(part),) or [part]]
    lines = [np.tile(xy, (1 + (len(xy) == 1), 1)) for xy in map(shapely.get_coordinates, lines)]
    x1, y1, x2, y2 = np.concatenate([np.hstack([xy[:-1], xy[1:]]) for xy in lines]).T
    azimuth, _, length = geod.inv(x1, y1, x2, y2)
    # Only an edge whose start is near enough can hold the nearest point.
    from_starts = geod.inv(*np.broadcast_arrays(lon[:, None], lat[:, None], x1, y1))[2]
    point, edge = np.nonzero(from_starts - length <= from_starts.min(axis=1, keepdims=True))
    low, high = 0 * length[edge], length[edge]
    for _ in range(26):
        x, y, back = geod.fwd(x1[edge], y1[edge], azimuth[edge], middle := (low + high) / 2)
        towards, _, distance = geod.inv(x, y, lon[point], lat[point])
        past = np.cos(np.radians(towards - back)) > 0
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    found = np.full(len(lon), np.inf)
    np.minimum.at(found, point, distance)
    return found


def check(geometry, distance, body=geo.WGS84, samples=150):
    """Buffer `geometry` by `distance`, check the result, and return it.

    Its boundary must be at that distance, and it must hold just the points that it should.
    """
    geod, rng = pyproj.Geod(a=body.a, f=body.f), np.random.default_rng(0)
    found, size = buffer(geometry, distance, ellipsoid=body), abs(distance)
    assert found.is_valid
    assert found.geom_type in ("Polygon", "MultiPolygon")
    if not found.is_empty:
        assert np.abs(found.bounds[::2]).max() <= 180
        edge = shapely.line_interpolate_point(found.boundary, rng.random(samples), normalized=True)
        xy = np.vstack(
            [shapely.get_coordinates(edge), rng.choice(shapely.get_coordinates(found), 50)]
        )
        lon, lat = xy[(np.abs(xy) < [180, 90]).all(axis=1)].T
        assert np.abs(from_outline(geometry, lon, lat, geod) / size - 1).max() < ALLOWED

    lon, lat = rng.choice(shapely.get_coordinates(geometry), samples).T
    lon, lat, _ = geod.fwd(
        lon, lat, rng.uniform(0, 360, samples), rng.uniform(0, 3 * size, samples)
    )
    reach = from_outline(geometry, lon, lat, geod) / size
    dense = geo.shapes.densify(geometry, 20_000, ellipsoid=body)
    inside = shapely.contains_xy(dense, lon, lat) & (shapely.area(dense) > 0)
    expected = (reach < 1) | inside if distance > 0 else (reach > 1) & inside
    clear = np.abs(reach - 1) > ALLOWED
    assert (shapely.intersects_xy(found, lon, lat) == expected)[clear].all()
    return found


def star(n, seed):
    radii, turn = np.random.default_rng(seed).uniform(0.3, 1, n), np.arange(n) * 2 * np.pi / n
    return Polygon(np.column_stack([radii * np.cos(turn), radii * np.sin(turn)]))


SHAPES = {
    "box": box(-1, -0.6, 1, 0.6),
    "clockwise": box(-1, -0.6, 1, 0.6, ccw=False),
    "triangle": Polygon([(-1, -0.6), (1, -0.6), (0, 1.13)]),
    "sliver": Polygon([(-1, 0), (1, 0), (0, 0.01)]),
    "repeats": Polygon([(-1, -1), (-1, -1), (0, -1), (1, -1), (1, 1), (1, 1), (-1, 1)]),
    "dumbbell": box(-1, -0.4, -0.2, 0.4) | box(0.2, -0.4, 1, 0.4) | box(-1, -0.05, 1, 0.05),
    "horseshoe": box(-1, -1, 1, 1) - box(-0.7, -0.7, 0.7, 0.7) - box(-0.05, 0, 0.05, 1),
    "holes": box(-1, -1, 1, 1)
    - box(-0.8, -0.8, 0, 0.8)
    - Polygon([(0.3, 0), (0.7, 0), (0.5, 0.3)]),
    "star": star(12, 0),
    "intricate": star(120, 1),
    "parts": MultiPolygon([box(-1, -1, -0.1, 1), box(0.1, -1, 1, 0)]),
    "segment": LineString([(-1, 0), (1, 0.2)]),
    "there and back": LineString([(-1, 0), (1, 0), (-1, 0)]),
    "closed line": star(7, 2).exterior,
    "walk": LineString(
        np.random.default_rng(3).normal(0, 0.08, (90, 2)).cumsum(axis=0).clip(-1, 1)
    ),
    "no length": MultiLineString([[(0, 0), (0, 0)], [(0.5, 0), (1, 1)]]),
    "points": MultiPoint([(0, 0), (0.3, 0), (1, 1)]),
}


def placed(name, lon, lat, degrees):
    """Return the shape `name` at `lon` and `lat`, with a unit of `degrees` of latitude each way."""
    scale = [degrees / np.cos(np.radians(lat)), degrees]
    return shapely.transform(SHAPES[name], lambda xy: xy * scale + [lon, lat])


def on_the_globe(flat, lon, lat):
    def place(xy):
        start = np.full((2, len(xy)), [[lon], [lat]], float)
        return np.column_stack(GEOD.fwd(*start, np.degrees(np.arctan2(*xy.T)), np.hypot(*xy.T))[:2])

    return shapely.transform(flat, place)


def scaled(flat, unit):
    return shapely.transform(flat, lambda xy: xy * unit)


def check_in_the_plane(flat, size, lon, lat):
    """Check the buffer by `size` of the shape `flat`, in metres, placed at `lon` and `lat`.

    The shape must be small enough for Shapely's flat distances to be true.
    """
    found = buffer(on_the_globe(flat, lon, lat), size)
    assert found.is_valid
    rng, corners = np.random.default_rng(0), shapely.get_coordinates(flat)
    probes = shapely.points(rng.choice(corners, 500) + rng.normal(0, abs(size), (500, 2)))
    reach = shapely.distance(flat if size > 0 else flat.boundary, probes) / abs(size)
    expected = reach < 1 if size > 0 else (reach > 1) & flat.contains(probes)
    clear = np.abs(reach - 1) > ALLOWED
    assert (found.intersects(on_the_globe(probes, lon, lat)) == expected)[clear].all()
    if not found.is_empty:
        xy = rng.choice(shapely.get_coordinates(found), 100)
        outline = from_outline(on_the_globe(flat, lon, lat), *xy[np.abs(xy[:, 0]) < 180].T, GEOD)
        assert np.abs(outline - abs(size)).max() < max(ALLOWED * abs(size), 1e-4)
