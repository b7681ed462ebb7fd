"""The ways in which pyproj's Geod is told its ellipsoid."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._base.catalogue import BY_POLAR_RADIUS, BY_RECIPROCAL_FLATTENING
from .._base.quantities import METRE, RATIO, magnitude
from ._shared import call_on

_NUMBERS = "a", "b", "rf", "f", "es", "e"


class Constants(NamedTuple):
    a: float
    b: float
    f: float
    es: float


def parse(initstring: str | None, keywords: Mapping[str, Any]) -> Constants:
    """Read a PROJ string and keywords. A name overrides numbers; a missing key is a KeyError."""
    given = dict(keywords)
    for word in (initstring or "").split():
        option, equals, text = word.lstrip("+").partition("=")
        given[option] = text if equals else True
    constants = _as_given(given)
    radius = _sphere_for(constants, given) if any(key[:2] == "R_" for key in given) else None
    return constants if radius is None else Constants(radius, radius, 0.0, 0.0)


def _sphere_for(ellipsoid: Constants, given: Mapping[str, Any]) -> float | None:
    """Return the radius of the sphere that an option in `given` puts for `ellipsoid`, or None."""
    a, b, f, es = ellipsoid
    if given.get("R_A"):  # the sphere of the same area
        return math.sqrt(call_on(a, f).surface / (4 * math.pi))
    means = {"R_V": math.cbrt(a * a * b), "R_a": (a + b) / 2, "R_g": math.sqrt(abs(a * b))}
    for option, radius in (means | {"R_h": 2 * a * b / (a + b)}).items():
        if given.get(option):
            return radius
    for option in "R_lat_a", "R_lat_g":  # means of the two radii of curvature at a latitude
        if option in given:
            w = 1 - es * math.sin(math.radians(float(given[option]))) ** 2
            meridian, normal = a * (1 - es) / w**1.5, a / math.sqrt(w)
            return (meridian + normal) / 2 if option == "R_lat_a" else math.sqrt(meridian * normal)
    return None


def _as_given(given: Mapping[str, Any]) -> Constants:
    if name := given.get("ellps"):
        if name in BY_POLAR_RADIUS:
            given = dict(zip(("a", "b"), BY_POLAR_RADIUS[name], strict=True))
        else:
            given = dict(zip(("a", "rf"), BY_RECIPROCAL_FLATTENING[name], strict=True))

    a = _number("a", given["a"])
    key = next((key for key in _NUMBERS[1:] if key in given), None)
    value = 0.0 if key is None else _number(key, given[key])
    if key in ("es", "e"):
        es = value if key == "es" else value**2
        b = math.sqrt(a**2 - es * a**2)
        return Constants(a, b, (a - b) / a, es)
    if key == "b":
        b, f = value, (a - value) / a
    else:
        f = 1 / value if key == "rf" else value
        b = a * (1 - f)
    return Constants(a, b, f, 1 - b**2 / a**2)


def _number(key: str, value: Any) -> float:
    return float(magnitude(key, value, METRE if key in ("a", "b") else RATIO))


def name_of(a: float, f: float) -> str | None:
    """Return the first of PROJ's names for the ellipsoid of `a` and `f`, or None."""
    for name in BY_RECIPROCAL_FLATTENING | BY_POLAR_RADIUS:
        known = parse(None, {"ellps": name})
        if (known.a, known.f) == (a, f):
            return name
    return None
