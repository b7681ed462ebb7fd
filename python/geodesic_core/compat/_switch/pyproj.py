"""The quick functions for pyproj's Geod. Its methods for geometries gain through these."""

from __future__ import annotations

from functools import lru_cache
from pkgutil import resolve_name

from ..._native.compat.switch_geod import GeodMethods
from ..pyproj import Geod
from .shared import Patch, call_on, is_served

_GEOD = "pyproj.geod:Geod"


@lru_cache(maxsize=256)
def _drop_in_for(a: float, f: float) -> Geod | None:
    """Return our Geod, for calls in degrees alone; or None if the ellipsoid is left to the peer.

    Its constructor would take longer than pyproj's call, and some programs give each call a radius.
    """
    if not is_served(a, f):
        return None
    made = object.__new__(Geod)
    made._degrees = call_on(a, f)
    return made


def patches() -> list[Patch]:
    quick = GeodMethods(resolve_name(_GEOD), _drop_in_for)
    options = "radians=False, inplace=False, return_back_azimuth=True"
    path = "self, lons, lats, radians=False"
    return [
        Patch(f"{_GEOD}.inv", f"self, lons1, lats1, lons2, lats2, {options}", quick.inv),
        Patch(f"{_GEOD}.fwd", f"self, lons, lats, az, dist, {options}", quick.fwd),
        Patch(f"{_GEOD}.line_length", path, quick.line_length),
        Patch(f"{_GEOD}.line_lengths", path, quick.line_lengths),
        Patch(f"{_GEOD}.polygon_area_perimeter", path, quick.polygon_area_perimeter),
    ]
