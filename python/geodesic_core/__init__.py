"""Exact distances, azimuths and positions on the Earth, at vector speed.

Latitude comes before longitude. Angles are in degrees and distances in metres, unless an option
says otherwise. Scalars give floats, and arrays broadcast.
"""

import importlib as _importlib
import sys as _sys
import typing as _typing

from ._base.ellipsoid import GRS80, SPHERE, WGS84, Ellipsoid
from ._base.pickling import _restore
from ._base.public import publish as _publish
from ._base.results import (
    AtResult,
    BoundingBox,
    ClosestPointResult,
    DirectResult,
    IntersectionResult,
    InverseResult,
    LocateResult,
    LookAnglesResult,
    NearestResult,
    Position,
    WithinResult,
)
from ._ops.exact import direct, distance, inverse, simd_level

if _typing.TYPE_CHECKING:
    from . import rhumb, shapes, spherical, vincenty
    from ._ops.boxes import bounding_box
    from ._ops.heights import look_angles
    from ._ops.index import PointIndex
    from ._ops.matrix import cdist, pdist
    from ._ops.segment import closest_point, interpolate, intersection
    from ._ops.tracks.areas import polygon_area
    from ._ops.tracks.densify import densify
    from ._ops.tracks.legs import leg_lengths, path_length
    from ._ops.tracks.routes import Route
else:  # At run time, those names are loaded on first use, to keep the import short.
    _LAZY = {
        "rhumb": ["rhumb"],
        "shapes": ["shapes"],
        "spherical": ["spherical"],
        "vincenty": ["vincenty"],
        "_ops.tracks.routes": ["Route"],
        "_ops.boxes": ["bounding_box"],
        "_ops.index": ["PointIndex"],
        "_ops.heights": ["look_angles"],
        "_ops.matrix": ["cdist", "pdist"],
        "_ops.tracks.areas": ["polygon_area"],
        "_ops.tracks.densify": ["densify"],
        "_ops.tracks.legs": ["leg_lengths", "path_length"],
        "_ops.segment": ["closest_point", "interpolate", "intersection"],
    }

    def __getattr__(name: str) -> object:
        for home, names in _LAZY.items():
            if name in names:
                module = _importlib.import_module(f".{home}", __name__)
                found = module if name == home else getattr(module, name)
                if name != home:
                    _publish(__name__, found)
                globals()[name] = found
                return found
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


# Stored pickles name a few functions and methods by these modules, which no longer exist.
for _old in "_ellipsoid", "_geodesic", "_index", "_results":
    _sys.modules[f"{__name__}.{_old}"] = _sys.modules[__name__]

__version__ = "0.1.0"

__all__ = [
    "GRS80",
    "SPHERE",
    "WGS84",
    "AtResult",
    "BoundingBox",
    "ClosestPointResult",
    "DirectResult",
    "Ellipsoid",
    "IntersectionResult",
    "InverseResult",
    "LocateResult",
    "LookAnglesResult",
    "NearestResult",
    "PointIndex",
    "Position",
    "Route",
    "WithinResult",
    "bounding_box",
    "cdist",
    "closest_point",
    "densify",
    "direct",
    "distance",
    "interpolate",
    "intersection",
    "inverse",
    "leg_lengths",
    "look_angles",
    "path_length",
    "pdist",
    "polygon_area",
    "rhumb",
    "shapes",
    "simd_level",
    "spherical",
    "vincenty",
]
_publish(__name__, _restore, *map(globals().get, __all__))

# Python lets a thread import a submodule while another thread is still running this file, and the
# two then deadlock. So each public submodule first imports this name, which makes it wait.
_IMPORTED = True
