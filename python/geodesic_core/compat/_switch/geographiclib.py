"""The quick functions for GeographicLib.

A subclass keeps the originals, since it may have overridden any of their private steps.
"""

from __future__ import annotations

import inspect
import math
from functools import lru_cache
from pkgutil import resolve_name
from typing import Any

from ..._native.compat import results
from ..._native.compat.switch import are_finite
from ..geographiclib import Geodesic as _Ours
from .shared import Patch, call_on

_STANDARD, _DISTANCE = _Ours.STANDARD, int(results.DISTANCE)
_GEODESIC = "geographiclib.geodesic:Geodesic"
_LINE = "geographiclib.geodesicline:GeodesicLine"


def patches() -> list[Patch]:
    Geodesic, GeodesicLine = resolve_name(_GEODESIC), resolve_name(_LINE)
    initialize = inspect.unwrap(Geodesic.__init__)

    @lru_cache(maxsize=64)
    def attributes_for(a: float, f: float) -> dict[str, Any]:
        initialize(made := object.__new__(Geodesic), a, f)
        return dict(vars(made))

    def __init__(self: Any, a: Any, f: Any) -> Any:
        """Set up a Geodesic from cached attributes.

        geopy and ObsPy make one for each call, and its series take most of the time.
        """
        if type(self) is not Geodesic or not are_finite(a, f):
            return NotImplemented
        return vars(self).update(attributes_for(a, f), f=float(f))  # The cache takes -0.0 for 0.0.

    def Inverse(
        self: Any, lat1: Any, lon1: Any, lat2: Any, lon2: Any, outmask: Any = _STANDARD
    ) -> Any:
        if type(self) is not Geodesic or not are_finite(lat1, lon1, lat2, lon2):
            return NotImplemented
        return results.inverse(call_on(self.a, self.f), lat1, lon1, lat2, lon2, outmask)

    def Direct(
        self: Any, lat1: Any, lon1: Any, azi1: Any, s12: Any, outmask: Any = _STANDARD
    ) -> Any:
        if type(self) is not Geodesic or not are_finite(lat1, lon1, azi1, s12):
            return NotImplemented
        found = results.direct(call_on(self.a, self.f), lat1, lon1, azi1, s12, False, outmask)
        # Match the peer, from which the drop-in differs here on purpose.
        if not outmask & _DISTANCE:
            found["s12"] = math.nan
        return found

    def ArcDirect(
        self: Any, lat1: Any, lon1: Any, azi1: Any, a12: Any, outmask: Any = _STANDARD
    ) -> Any:
        if type(self) is not Geodesic or not are_finite(lat1, lon1, azi1, a12):
            return NotImplemented
        return results.direct(call_on(self.a, self.f), lat1, lon1, azi1, a12, True, outmask)

    def position(line: Any, length: Any, arc: bool, outmask: Any) -> Any:
        if type(line) is not GeodesicLine or not are_finite(line.lon1, length):
            return NotImplemented
        return results.position(call_on(line.a, line.f), line, length, arc, outmask)

    def Position(self: Any, s12: Any, outmask: Any = _STANDARD) -> Any:
        return position(self, s12, False, outmask)

    def ArcPosition(self: Any, a12: Any, outmask: Any = _STANDARD) -> Any:
        return position(self, a12, True, outmask)

    mask = f"outmask={_STANDARD}"
    return [
        Patch(f"{_GEODESIC}.__init__", "self, a, f", __init__),
        Patch(f"{_GEODESIC}.Inverse", f"self, lat1, lon1, lat2, lon2, {mask}", Inverse),
        Patch(f"{_GEODESIC}.Direct", f"self, lat1, lon1, azi1, s12, {mask}", Direct),
        Patch(f"{_GEODESIC}.ArcDirect", f"self, lat1, lon1, azi1, a12, {mask}", ArcDirect),
        Patch(f"{_LINE}.Position", f"self, s12, {mask}", Position),
        Patch(f"{_LINE}.ArcPosition", f"self, a12, {mask}", ArcPosition),
    ]
