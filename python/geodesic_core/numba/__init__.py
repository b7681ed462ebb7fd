"""`distance`, `inverse` and `direct` for Numba-compiled code, ``parallel=True`` included.

They take numbers or arrays, in degrees and metres, and give the same bits as the package's own
functions with ``errors="coerce"``. Arrays broadcast, and run over the vector lanes. ``ellipsoid``
is an `Ellipsoid` or the name of one; the default is WGS84.

This module needs Numba, the ``numba`` extra.
"""

from typing import Any

from .._base.extras import require
from .._base.results import DirectResult, InverseResult

__all__ = ["direct", "distance", "inverse"]

_numba = require("numba", "numba", "geodesic_core.numba")

from . import _bodies, _solve  # noqa: E402 - they import Numba


@_numba.njit(nogil=True)
def distance(lat1: Any, lon1: Any, lat2: Any, lon2: Any, ellipsoid: Any = None) -> Any:
    """Return the length of the shortest path between two points."""
    return _solve.distance(_bodies.body_of(ellipsoid), lat1, lon1, lat2, lon2)[0]


@_numba.njit(nogil=True)
def inverse(
    lat1: Any, lon1: Any, lat2: Any, lon2: Any, ellipsoid: Any = None
) -> InverseResult[Any]:
    """Return ``(distance, azimuth, back_azimuth)``."""
    return InverseResult(*_solve.inverse(_bodies.body_of(ellipsoid), lat1, lon1, lat2, lon2))


@_numba.njit(nogil=True)
def direct(
    lat: Any, lon: Any, azimuth: Any, distance: Any, ellipsoid: Any = None
) -> DirectResult[Any]:
    """Return ``(lat, lon, back_azimuth)``."""
    return DirectResult(*_solve.direct(_bodies.body_of(ellipsoid), lat, lon, azimuth, distance))
