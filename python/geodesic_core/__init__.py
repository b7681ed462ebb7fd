"""Exact distances, azimuths and positions on the Earth, at vector speed.

Latitude comes before longitude. Angles are in degrees and distances in metres, unless an option
says otherwise. Scalars give floats, and arrays broadcast.
"""

from . import spherical, vincenty
from ._ellipsoid import GRS80, SPHERE, WGS84, Ellipsoid
from ._geodesic import direct, distance, inverse, simd_level
from ._index import PointIndex
from ._matrix import cdist, pdist
from ._results import DirectResult, InverseResult, NearestResult, WithinResult

__version__ = "0.1.0"

__all__ = [
    "GRS80",
    "SPHERE",
    "WGS84",
    "DirectResult",
    "Ellipsoid",
    "InverseResult",
    "NearestResult",
    "PointIndex",
    "WithinResult",
    "cdist",
    "direct",
    "distance",
    "inverse",
    "pdist",
    "simd_level",
    "spherical",
    "vincenty",
]
