"""What the definition of a coordinate reference system (CRS) says, as pyproj reads it."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from ...._base.ellipsoid import WGS84, Ellipsoid
from ...._base.options import ellipsoid_of_datum
from ...._base.own_thread import on_own_thread

Definition = str | int  # any text that PROJ reads, or an SRID

USUAL_CODES = {"4326", "SRID:4326", "EPSG:4326", "OGC:CRS84", "CRS84"}  # These need no pyproj.
_AUTHORITIES = "EPSG", "ESRI"  # A bare number is looked up among these, as in PostGIS.


class System(NamedTuple):
    """A CRS of longitude and latitude. Pickles of a ShapeIndex hold these as plain tuples."""

    name: str
    datum: str  # the datum's name, or "" if it is unknown
    prime_meridian: float  # in degrees
    ellipsoid: Ellipsoid
    directions: str = ""  # of the axes, such as "east north"; "" in older pickles


class Unsuitable(NamedTuple):
    """A CRS that cannot be measured in."""

    name: str
    problem: str
    conversion: str | None  # the calls of GeoPandas that convert it, if it has an ellipsoid


def is_same_body(radius: float, body: Ellipsoid) -> bool:
    """Return whether the equatorial `radius` could be that of `body`.

    The Earth's spheres and ellipsoids are all within half a percent of each other.
    """
    return abs(radius / body.a - 1) < 0.005


def definition_of(crs: Any) -> Definition:
    """Return the text or the SRID of a container's `crs`, without using pyproj on this thread."""
    if isinstance(crs, (str, int)):
        return crs
    if isinstance(text := getattr(crs, "srs", None), str):
        return text
    parsed = on_own_thread(_parse, crs)
    return str(crs) if parsed is None else parsed.srs


@lru_cache(maxsize=256)
def describe(definition: Definition, radians: bool) -> System | Unsuitable | None:
    """Return the CRS of `definition` as a `System`, or as `Unsuitable`, or None if it is unknown.

    `radians` is the call's unit of angle. Raise ImportError if pyproj is needed and missing.
    """
    if str(definition).upper() in USUAL_CODES and not radians:
        return System("WGS 84", "World Geodetic System 1984", 0.0, WGS84, "east north")
    return on_own_thread(_describe, definition, radians)


@lru_cache(maxsize=64)
def as_pyproj(definition: Definition) -> Any:
    """Return pyproj's CRS for `definition`, or None if it is unknown."""
    return on_own_thread(_parse, definition)


@lru_cache(maxsize=64)
def as_projjson(definition: Definition) -> Any:
    return on_own_thread(lambda: _parse(definition).to_json_dict())


def _parse(crs: Any) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    number = re.fullmatch(r"(?i)(?:srid:)?(\d+)", str(crs))
    for candidate in [f"{name}:{number[1]}" for name in _AUTHORITIES] if number else [crs]:
        with suppress(CRSError):
            return CRS.from_user_input(candidate)
    return None


def _describe(definition: Definition, radians: bool) -> System | Unsuitable | None:
    crs = horizontal = _parse(definition)
    if crs is None:
        return None
    while horizontal.is_bound or horizontal.is_compound:
        horizontal = horizontal.source_crs if horizontal.is_bound else horizontal.sub_crs_list[0]
    axes = horizontal.axis_info[:2]
    if not horizontal.is_geographic:
        problem = "is not in longitude and geodetic latitude"
    elif horizontal.is_derived:
        problem = "has a rotated pole, or is otherwise derived"
    elif not math.isclose(axes[0].unit_conversion_factor, 1 if radians else math.pi / 180):
        problem = f"has its angles in the unit {axes[0].unit_name!r}"
    else:
        datum, meridian = horizontal.datum.name.removesuffix(" ensemble"), horizontal.prime_meridian
        return System(
            name=crs.name,
            datum="" if "unknown" in datum.lower() else datum,
            prime_meridian=math.degrees(meridian.longitude * meridian.unit_conversion_factor),
            ellipsoid=ellipsoid_of_datum(horizontal),
            directions=" ".join(sorted(axis.direction for axis in axes)),
        )
    return Unsuitable(crs.name, problem, _conversion(horizontal))


def _conversion(crs: Any) -> str | None:
    if crs.ellipsoid is None:
        return None
    a, b = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    target = "4326" if is_same_body(a, WGS84) else f'"+proj=longlat +a={a} +b={b}"'
    if getattr(crs.coordinate_system, "name", "") == "spherical":  # PROJ would take x for latitude
        alike = f'"+proj=longlat +geoc +a={a} +b={b}"'
        return f".set_crs({alike}, allow_override=True).to_crs({target})"
    return f".to_crs({target})"
