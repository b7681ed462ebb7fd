"""The ways in which pyproj's Geod is told its ellipsoid."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._base.catalogue import BY_POLAR_RADIUS, BY_RECIPROCAL_FLATTENING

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
        if equals:
            given[option] = text
    if name := given.get("ellps"):
        if name in BY_POLAR_RADIUS:
            given = dict(zip(("a", "b"), BY_POLAR_RADIUS[name], strict=True))
        else:
            given = dict(zip(("a", "rf"), BY_RECIPROCAL_FLATTENING[name], strict=True))

    a = float(given["a"])
    key = next((key for key in _NUMBERS[1:] if key in given), None)
    value = 0.0 if key is None else float(given[key])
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


def name_of(a: float, f: float) -> str | None:
    """The first of PROJ's names for an ellipsoid, if it has one."""
    for name in BY_RECIPROCAL_FLATTENING | BY_POLAR_RADIUS:
        known = parse(None, {"ellps": name})
        if (known.a, known.f) == (a, f):
            return name
    return None
