"""Writes WKB in each of its dialects, and draws geometries for it. Shapely's writer is not used.

A geometry here is a type code and its contents: a point, a list of points, a list of rings, or a
list of geometries.
"""

import math
import struct

import numpy as np
import shapely

ORDERS, DIMENSIONS = "<>", ("", "z", "m", "zm")
PLACES = (24.9, 60.2), (179.995, -16.8), (0, 0), (-180, 89.99), (100, -89.99)

# Every type, with holes among the parts, empty parts, the antimeridian and the poles.
SAMPLES = shapely.from_wkt(
    [
        "POINT (24.9 60.1)",
        "POINT (-180 90)",
        "POINT EMPTY",
        "LINESTRING (179 -17, -179 -18, -178 0)",
        "LINESTRING (10 80, -170 80)",
        "LINESTRING EMPTY",
        "POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))",
        "POLYGON ((-180 -90, 180 -90, 180 -70, -180 -70, -180 -90))",
        "POLYGON ((3 3, 9 3, 9 9, 3 9, 3 3), (4 4, 5 4, 5 5, 4 4), (6 6, 7 6, 7 7, 6 6))",
        "POLYGON EMPTY",
        "MULTIPOINT (1 2, 179.5 3)",
        "MULTILINESTRING ((0 5, 1 6), (2 7, 3 8, 4 7))",
        "MULTIPOLYGON (((20 0, 23 0, 23 3, 20 0), (22 0.5, 22.5 0.5, 22.5 1, 22 0.5)),"
        " ((30 0, 30.1 0, 30 0.3, 30 0)), ((40 1, 47 1, 41 9, 40 1)))",
        "MULTIPOLYGON EMPTY",
        "GEOMETRYCOLLECTION (MULTIPOINT (50 1, 50 -1), POINT (50 1), LINESTRING (52 0, 53 1))",
        "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ((60 0, 61 0, 61 1, 60 0))), POINT (6 6))",
        "GEOMETRYCOLLECTION EMPTY",
        None,
    ]
)


def described(geometry):
    """Return Shapely's `geometry` in this module's form: a type code and its contents."""
    kind, points = int(shapely.get_type_id(geometry)), shapely.get_coordinates(geometry).tolist()
    if kind > 3:
        return kind, [*map(described, geometry.geoms)]
    if kind == 3:
        return 3, [described(ring)[1] for ring in shapely.get_rings(geometry)]
    return (2, points) if kind else (1, points[0] if points else [math.nan] * 2)


def write(geometry, order="<", dimensions="", extended=False, srid=None, rng=None):
    """Return the WKB of `geometry`. With `rng`, each member chooses a byte order of its own."""
    kind, contents = geometry
    z, m = "z" in dimensions, "m" in dimensions
    code = kind + (z << 31 | m << 30 | bool(srid) << 29 if extended else 1000 * z + 2000 * m)
    head = struct.pack(order + "BI", order == "<", code)
    head += struct.pack(order + "i", srid) if srid and extended else b""

    def point(xy):
        extra = [math.nan if math.isnan(xy[0]) else 7.0] * (z + m)
        return struct.pack(f"{order}{2 + z + m}d", *xy, *extra)

    def counted(items, each):
        return struct.pack(order + "I", len(items)) + b"".join(map(each, items))

    def member(part):
        return write(part, rng.choice(ORDERS) if rng else order, dimensions, extended, None, rng)

    if kind == 1:
        return head + point(contents)
    each = {2: point, 3: lambda ring: counted(ring, point)}.get(kind, member)
    return head + counted(contents, each)


def random_geometry(rng, kind=None, depth=0):
    """Return a geometry drawn with `rng`, a `random.Random`.

    Its rings may cross themselves, and its holes may lie anywhere.
    """
    kind, (lon, lat) = kind or rng.randint(1, 7 if depth < 3 else 6), rng.choice(PLACES)

    def points(n):
        return [[lon + rng.randint(-8, 8) / 1e3, lat + rng.randint(-8, 8) / 1e3] for _ in range(n)]

    if kind == 1:
        return 1, points(1)[0] if rng.random() < 0.9 else [math.nan] * 2
    if kind == 2:
        return 2, points(rng.choice([0, 2, 2, 3, 6]))
    if kind == 3:
        rings = [points(rng.randint(3, 6)) for _ in range(rng.choice([0, 1, 1, 1, 2, 3]))]
        return 3, [[*ring, ring[0]] for ring in rings]
    parts = range(rng.randint(0, 3))
    return kind, [random_geometry(rng, kind - 3 if kind < 7 else None, depth + 1) for _ in parts]


def random_wkb(rng):
    dialect = rng.choice(ORDERS), rng.choice(DIMENSIONS), rng.random() < 0.5
    return write(random_geometry(rng), *dialect, rng.choice([None, 4326]), rng)


def objects(items):
    array = np.empty(len(items), object)
    for row, item in enumerate(items):
        array[row] = item
    return array
