"""Exact distances, azimuths and positions on the Earth, at vector speed.

Latitude comes before longitude. Angles are in degrees and distances in metres, unless an option
says otherwise. Scalars give floats, and arrays broadcast.
"""

from . import shapes, spherical, vincenty
from ._ellipsoid import GRS80, SPHERE, WGS84, Ellipsoid
from ._geodesic import direct, distance, inverse, simd_level
from ._index import PointIndex
from ._matrix import cdist, pdist
from ._paths import densify, leg_lengths, path_length, polygon_area
from ._results import (
    ClosestPointResult,
    DirectResult,
    InverseResult,
    NearestResult,
    Position,
    WithinResult,
)
from ._segment import closest_point, interpolate

__version__ = "0.1.0"

__all__ = [
    "GRS80",
    "SPHERE",
    "WGS84",
    "ClosestPointResult",
    "DirectResult",
    "Ellipsoid",
    "InverseResult",
    "NearestResult",
    "PointIndex",
    "Position",
    "WithinResult",
    "cdist",
    "closest_point",
    "densify",
    "direct",
    "distance",
    "interpolate",
    "inverse",
    "leg_lengths",
    "path_length",
    "pdist",
    "polygon_area",
    "shapes",
    "simd_level",
    "spherical",
    "vincenty",
]
