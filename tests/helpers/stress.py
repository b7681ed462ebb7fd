"""Eight threads share each kind of object from its first use, in an interpreter of their own:

python -m tests.helpers.stress [ROUNDS]

It needs only NumPy, so that it also runs under ThreadSanitizer. Every answer must have the bits
that one thread then gets from objects of its own.
"""

import os
import pickle
import struct
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import geodesic_core as geo

THREADS = 8
UNITS = "m", "km", "mi", "nmi", "ft"
LAT, LON = np.random.default_rng(0).uniform(-60, 60, (2, 600))


def box(x, y):
    corners = x, y, x + 1, y, x + 1, y + 1, x, y + 1, x, y
    return struct.pack("<BIII10d", 1, 3, 1, 5, *corners)


BOXES = [*map(box, LON, LAT)]
ISLANDS = struct.pack("<BII", 1, 6, 100) + b"".join(BOXES[:100])  # enough to get lazy trees


def make(seed):
    body = geo.Ellipsoid(6378137 + seed, 1 / 298)
    return (
        body,
        geo.PointIndex(LAT, LON, ellipsoid=body),
        geo.shapes.ShapeIndex([ISLANDS, *BOXES[100:300]], ellipsoid=body),
        geo.Route(LAT[:200], LON[:200], ellipsoid=body),
    )


def jobs(body, points, shapes, route):
    def with_options():
        """Call with more sets of options than are remembered, so that each pushes out another."""
        return [
            function(1, 2, 3, 4, unit=unit, ellipsoid=ellipsoid, errors=errors)
            for function in (geo.distance, geo.inverse, geo.rhumb.distance)
            for unit in UNITS
            for ellipsoid in (body, "GRS80", "airy")
            for errors in ("raise", "coerce")
        ]

    def drop_ins():
        from geodesic_core.compat import geopy, pyproj

        return geopy.geodesic((1, 2), (3, 4)).km, pyproj.Geod(ellps="bessel").inv(1, 2, 3, 4)

    return [
        with_options,
        drop_ins,
        lambda: points.nearest(LON, LAT, k=3, workers=2),
        lambda: points.within(radius=500, unit="km"),
        lambda: shapes.nearest([ISLANDS, *BOXES[300:]], k=2),
        lambda: shapes.within(radius=1e5),
        lambda: [shapes.nearest(one) for one in BOXES[:20]],
        lambda: route.locate(LON, LAT),
        lambda: route.locate(LAT[:50], LON[:50], ordered=True),
        lambda: (route.at(np.linspace(0, route.length, 500)), route.between(1e5, 1e7)),
        lambda: geo.shapes.distance(ISLANDS, BOXES, ellipsoid=body, workers=2),
        lambda: geo.cdist(LAT, LON, LON, LAT, ellipsoid=body, workers=2),
        lambda: (geo.polygon_area(LAT, LON), geo.leg_lengths(LAT, LON), geo.densify(LAT, LON, 1e6)),
        lambda: (geo.closest_point(LAT, LON, 1, 2, 3, 4), geo.look_angles(LAT, LON, 0, 1, 2, 3)),
        lambda: pickle.loads(pickle.dumps(points)).nearest(1, 2),
    ]


def bits(result):
    if isinstance(result, (tuple, list)):
        return [*map(bits, result)]
    return np.asarray(result, float).tobytes()


def main(rounds):
    sys.setswitchinterval(1e-5)  # for a Python that has a GIL
    together, shared = threading.Barrier(THREADS, timeout=300), {}

    def work(thread, seed):
        together.wait()
        shared.setdefault(seed, make(seed))  # in the first round, all make the lazy imports at once
        together.wait()
        todo = [*enumerate(jobs(*shared[seed]))]
        first = (seed + thread * (seed % 2)) % len(todo)  # the same job for all, or one for each
        return {number: bits(job()) for number, job in todo[first:] + todo[:first]}

    def guarded(thread, seed):
        try:
            return work(thread, seed)
        except Exception:  # the others would wait for this thread
            sys.excepthook(*sys.exc_info())
            os._exit(1)

    with ThreadPoolExecutor(THREADS) as pool:
        for seed in range(rounds):
            found = [*pool.map(guarded, range(THREADS), [seed] * THREADS)]
            for number, job in enumerate(jobs(*make(seed))):
                expected = bits(job())
                assert all(each[number] == expected for each in found), (seed, number)
            del shared[seed]
    print("The GIL was", "on" if getattr(sys, "_is_gil_enabled", lambda: True)() else "off")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 4)
