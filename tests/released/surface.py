"""Describes the public surface. Run on a release, it records what later ones must keep:

python -m tests.released.surface > tests/released/COMMIT/record.json

Beside that goes a copy of its `cython_api.pxd`, as in the other folders here.
"""

import base64
import enum
import importlib
import inspect
import json
import pickle

import geopandas
import numpy as np
import pyarrow as pa
import shapely

import geodesic_core as geo
from geodesic_core import cython_api
from geodesic_core.compat import geographiclib, geopy, haversine, pyproj, sklearn
from tests.released.results import result_classes

DROP_INS = "geographiclib", "geopy", "haversine", "pyproj", "sklearn"
MODULES = ["geodesic_core"] + [
    f"geodesic_core.{name}"
    for name in (
        "compat",
        "numba",
        "rhumb",
        "shapes",
        "spherical",
        "vincenty",
        *(f"compat.{n}" for n in DROP_INS),
    )
]
PROTOCOLS = 2, 5


def public_names():
    """Each name in an `__all__`, and each public member of those that are classes."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            thing = found[f"{module.__name__}:{name}"] = getattr(module, name)
            if isinstance(thing, type):
                builtin = [k for k in thing.__mro__ if not k.__module__.startswith("geodesic_core")]
                for member in dir(thing):
                    if not (member.startswith("_") or any(hasattr(k, member) for k in builtin)):
                        found[f"{module.__name__}:{name}.{member}"] = getattr(thing, member)
    return found


def parameters(thing):
    """The name, kind and default of each parameter, or None for what has no signature of ours."""
    if not callable(thing) or isinstance(thing, enum.EnumType) or thing is pyproj.GeodError:
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(getattr(thing, "py_func", thing)).parameters.values()
    ]


def instances():
    """An object of every public class, and a result of every kind."""
    lat, lon = np.array([48.86, np.nan, 52.52, 51.51]), np.array([2.35, 0, 13.4, -0.13])
    index = geo.PointIndex(lat, lon, ellipsoid="Mars", unit="km", errors="coerce", workers=2)
    earth = geographiclib.Geodesic(6.4e6, 1 / 150)
    ring, path = earth.Polygon(), earth.Polygon(True)
    for polygon in ring, path:
        polygon.AddPoint(1, 2)
        polygon.AddPoint(30, 4)
        polygon.AddEdge(80, 1e6)
    geod = pyproj.Geod(ellps="clrk66")
    route = geo.Route([0, 1, 1], [179, 179, -179], ellipsoid="Mars", unit="km", errors="coerce")
    geometries = [shapely.box(0, 0, 1, 1), None, shapely.LineString([(5, 5), (6, 7)])]
    on_mars = geopandas.GeoSeries(geometries, crs="IAU_2015:49900").to_arrow()
    as_drawn = [shapely.box(-170, 1, 170, 2), shapely.box(-60, 20, 60, 30)]
    return {
        "planar ShapeIndex": geo.shapes.ShapeIndex(as_drawn, edges="planar"),
        "BoundingBox": geo.bounding_box([10, 89], 179.5, 200, unit="km"),
        "ShapeIndex of WKB": geo.shapes.ShapeIndex(shapely.to_wkb(geometries), unit="km"),
        "ShapeIndex of GeoArrow": geo.shapes.ShapeIndex(on_mars, errors="coerce"),
        "Arrow result": geo.shapes.densify(on_mars, 1e7),
        "Arrow result in chunks": pa.chunked_array([geo.shapes.densify(on_mars, 1e7)] * 2),
        "LookAnglesResult": geo.look_angles(1, 2, 3, 4, 5, 6),
        "Route": route,
        "AtResult": route.at([1, 70]),
        "LocateResult": route.locate(2, 180),
        "IntersectionResult": geo.intersection(-1, 0, 1, 1, 0, -1, 0.5, 2),
        "rhumb.InverseResult": geo.rhumb.inverse(1, 2, 3, 4),
        "rhumb.DirectResult": geo.rhumb.direct(1, 2, 3, 4),
        "ShapeIndex": geo.shapes.ShapeIndex(geometries, ellipsoid="Moon", unit="mi", workers=2),
        "Ellipsoid": geo.Ellipsoid(3e6, -0.1),
        "InverseResult": geo.inverse(1, 2, 3, 4),
        "DirectResult": geo.direct(lat, lon, 3, 4),
        "Position": geo.interpolate(1, 2, 3, 4, 0.25),
        "ClosestPointResult": geo.closest_point(1, 2, 0, 0, 0, 8),
        "vincenty.InverseResult": geo.vincenty.inverse(1, 2, 3, 4),
        "PointIndex": index,
        "NearestResult": index.nearest(lat, 3, 2),
        "WithinResult": index.within(lat, 3, 300),
        "Point": geopy.Point(1, 2, 3),
        "Distance": geopy.Distance(miles=2),
        "geodesic": geopy.geodesic((1, 2), (3, 4), ellipsoid="GRS-67"),
        "great_circle": geopy.great_circle((1, 2), (3, 4), radius=2),
        "Geodesic": earth,
        "GeodesicLine": earth.InverseLine(1, 2, 30, 40),
        "PolygonArea": ring,
        "PolygonArea of a path": path,
        "BallTree": sklearn.BallTree([[0, 1], [0.5, 2]], metric="haversine"),
        "Unit": haversine.Unit.MILES,
        "Direction": haversine.Direction.WEST,
        "Geod": geod,
        "GeodError": pyproj.GeodError("a reason"),
        "GeodIntermediateFlag": pyproj.GeodIntermediateFlag(0x101),
        "GeodIntermediateReturn": geod.fwd_intermediate(1, 2, 3, 4, 5, return_back_azimuth=True),
    }


def definitions():
    """The public classes, functions and methods. Numba pickles by value, in a format of its own."""
    return {
        name: thing
        for name, thing in public_names().items()
        if callable(thing) and not inspect.ismethod(thing) and ".numba:" not in name
    }


def capsules():
    """The C signature under which each function of the .pxd is exported."""
    return {name: repr(item).split('"')[1] for name, item in cython_api.__pyx_capi__.items()}


def _pickles(things):
    return {
        name: [base64.b64encode(pickle.dumps(thing, protocol)).decode() for protocol in PROTOCOLS]
        for name, thing in things.items()
    }


if __name__ == "__main__":
    sections = {
        "signatures": {name: parameters(thing) for name, thing in public_names().items()},
        "instances": _pickles(instances()),
        "definitions": _pickles(definitions()),
        "capsules": capsules(),
        "results": result_classes(),
    }
    blocks = (
        f'"{title}": {{\n'
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for title, entries in sections.items()
    )
    print("{" + ",\n".join(blocks) + "}")
