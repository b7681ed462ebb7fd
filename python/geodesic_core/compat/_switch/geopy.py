"""The quick functions for geopy. Its other methods gain through GeographicLib's."""

from __future__ import annotations

from pkgutil import resolve_name
from typing import Any

from ..._native.compat.switch import geopy_distance
from .shared import Patch, call_on


def patches() -> list[Patch]:
    Point, Geodesic = resolve_name("geopy.point:Point"), resolve_name("geopy.distance:Geodesic")
    unit_sphere, inverse = call_on(1, 0), Geodesic.Inverse

    def on_an_ellipsoid(self: Any, a: Any, b: Any) -> Any:
        radius, flattening, geod = self.ELLIPSOID[0], self.ELLIPSOID[2], self.geod
        if Geodesic.Inverse is not inverse or not (geod is None or type(geod) is Geodesic):
            return NotImplemented  # The program has replaced `Inverse` or `geod` with its own.
        if (found := geopy_distance(call_on(radius, flattening), Point, a, b)) is None:
            return NotImplemented
        if geod is None or geod.a != radius or geod.f != flattening:
            self.geod = Geodesic(radius, flattening)  # The program may read this attribute.
        return found

    def on_a_sphere(self: Any, a: Any, b: Any) -> Any:
        angle = geopy_distance(unit_sphere, Point, a, b)
        return NotImplemented if angle is None else self.RADIUS * angle

    return [
        Patch("geopy.distance:geodesic.measure", "self, a, b", on_an_ellipsoid),
        Patch("geopy.distance:great_circle.measure", "self, a, b", on_a_sphere),
    ]
