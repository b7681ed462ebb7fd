"""A drop-in for the ``haversine`` package. Points are (latitude, longitude) in degrees."""

from __future__ import annotations

import math
from contextlib import suppress
from enum import Enum
from typing import Any

import numpy as np

from .. import _IMPORTED  # noqa: F401
from .._base.arrays import floats
from .._base.masks import is_masked, joint_mask, with_mask
from .._base.numbers import as_float
from .._base.quantities import DEGREE, METRE, RADIAN
from .._base.types import AnyArray, Array
from .._engine.driver import PAIR, solve
from .._engine.intake import as_array
from .._engine.rows import Operation
from .._native.compat.tables import scaled, split_points
from .._native.ops import classic
from .._native.runtime.call import Call
from .._native.runtime.scan import first_beyond
from .._ops.exact import DIRECT
from .._ops.matrix import between
from ._shared import call_on, folded

__all__ = [
    "Direction",
    "Unit",
    "get_avg_earth_radius",
    "haversine",
    "haversine_vector",
    "inverse_haversine",
    "inverse_haversine_vector",
]


class Unit(str, Enum):  # noqa: UP042 (a StrEnum would print differently from the peer's)
    """A unit of distance. Its value may be given in its place."""

    KILOMETERS = "km"
    METERS = "m"
    MILES = "mi"
    NAUTICAL_MILES = "nmi"
    FEET = "ft"
    INCHES = "in"
    RADIANS = "rad"
    DEGREES = "deg"


class Direction(float, Enum):
    """A point of the compass, in radians clockwise from north."""

    NORTH = 0.0
    NORTHEAST = math.radians(45)
    EAST = math.radians(90)
    SOUTHEAST = math.radians(135)
    SOUTH = math.radians(180)
    SOUTHWEST = math.radians(225)
    WEST = math.radians(270)
    NORTHWEST = math.radians(315)


# The Earth's radius in each unit, with the peer's rounded factors.
_KM = 6371.0088
_RADII = {
    "km": _KM,
    "m": _KM * 1000,
    "mi": _KM * 0.621371192,
    "nmi": _KM * 0.539956803,
    "ft": _KM * 3280.839895013,
    "in": _KM * 39370.078740158,
    "rad": 1.0,
    "deg": _KM * (1 / _KM * (180 / math.pi)),
}
# A member of `Unit` is looked up sooner among keys that are members.
_RADII = {Unit(unit): radius for unit, radius in _RADII.items()}
_UNITS = {unit: METRE._replace(size=_RADII["m"] / radius) for unit, radius in _RADII.items()}
_UNITS |= {"rad": RADIAN, "deg": DEGREE}
_CALLS = {unit: call_on(radius, 0) for unit, radius in _RADII.items()}
_OFF_THE_MAP = "beyond 90 degrees of latitude or 180 of longitude; normalize=True would wrap it"
_HAVERSINE = Operation(classic.haversine, PAIR)
_quick, _quick_direct = classic.haversine.quick, DIRECT.kernel.quick
_DEGREES = math.degrees(1)


def get_avg_earth_radius(unit: Unit | str) -> float:
    """Return the radius of the sphere that this module measures on."""
    return _RADII[unit]


def haversine(
    point1: Any,
    point2: Any,
    unit: Unit | str = Unit.KILOMETERS,
    normalize: bool = False,
    check: bool = True,
) -> float:
    """Return the great-circle distance between two points.

    A coordinate out of range raises ValueError, unless ``normalize`` is set or ``check`` is not.

    Examples
    --------
    >>> from geodesic_core.compat.haversine import Unit, haversine
    >>> round(haversine((29.97, -95.35), (40.77, -73.98), Unit.MILES), 3)
    1410.661
    """
    lat1, lon1 = point1
    lat2, lon2 = point2
    distance: float | None = _quick(_CALLS[unit], (lat1, lon1, lat2, lon2), None)
    if type(distance) is float and -180.0 <= lon1 <= 180.0 and -180.0 <= lon2 <= 180.0:
        return distance
    row: list[float] = []
    for name, lat, lon in ("point1", lat1, lon1), ("point2", lat2, lon2):
        point = as_float(name, lat, DEGREE), as_float(name, lon, DEGREE)
        if abs(point[0]) > 90 or abs(point[1]) > 180:
            if check and not normalize:
                raise ValueError(f"{name} is {point}, {_OFF_THE_MAP}")
            point = folded(*point)
        row += point
    return float(solve(_HAVERSINE, tuple(row), _CALLS[unit]))


def _columns(name: str, points: Any) -> tuple[AnyArray, AnyArray]:
    array = np.atleast_2d(as_array(name, points, DEGREE))
    return array[:, 0], array[:, 1]


def _beyond(values: AnyArray, limit: float) -> bool:
    plain = floats(values) if is_masked(values) else np.require(values, float, "A")
    return first_beyond(plain.reshape(-1), limit) >= 0


def _row_by_row(columns: tuple[AnyArray, ...], call: Call) -> Array:
    # A single pair gets the very bits that haversine() gives.
    if columns[0].shape == (1,) and not any(map(is_masked, columns)):
        return np.array([solve(_HAVERSINE, tuple(column[0] for column in columns), call)])
    distances: Array = solve(_HAVERSINE, columns, call)
    return distances


def haversine_vector(
    array1: Any,
    array2: Any,
    unit: Unit | str = Unit.KILOMETERS,
    comb: bool = False,
    normalize: bool = False,
    check: bool = True,
) -> Array:
    """Return the distances between two arrays of points, row by row.

    With ``comb``, return all of them, with a row for each point of ``array2``.
    """
    call, plain1, plain2 = (
        _CALLS[unit],
        split_points(array1, 90, 180),
        split_points(array2, 90, 180),
    )
    if plain1 and plain2 and (comb or len(plain1[0]) == len(plain2[0])):
        return between(*plain2, *plain1, call) if comb else _row_by_row(plain1 + plain2, call)
    points = [plain1 or _columns("array1", array1), plain2 or _columns("array2", array2)]
    if not comb and points[0][0].shape != points[1][0].shape:
        raise IndexError("array1 and array2 differ in length; comb=True pairs each with each")
    if not comb and not any(_beyond(lon, 180) for _, lon in points):
        with suppress(ValueError):  # the kernel checks the latitudes as it goes
            return _row_by_row((*points[0], *points[1]), call.with_coerce(False))
    if check and not normalize:
        for name, (lat, lon) in zip(("array1", "array2"), points, strict=True):
            if _beyond(lat, 90) or _beyond(lon, 180):
                raise ValueError(f"{name} has a point {_OFF_THE_MAP}")
    first, second = (
        tuple(
            with_mask(x, joint_mask(point, x.shape))
            for x in folded(floats(point[0]), floats(point[1]))
        )
        for point in points
    )
    return (
        between(second[0], second[1], first[0], first[1], call)
        if comb
        else _row_by_row(first + second, call)
    )


def inverse_haversine(
    point: Any,
    distance: float,
    direction: Direction | float,
    unit: Unit | str = Unit.KILOMETERS,
    normalize_output: bool = False,
) -> tuple[float, float]:
    """Return the point at a distance from another, in a direction given in radians.

    The longitude is always in [-180, 180], so ``normalize_output`` has nothing left to do.
    """
    lat, lon = point
    if isinstance(direction, (float, int)):
        end = _quick_direct(_CALLS[unit], (lat, lon, direction * _DEGREES, distance), None)
        if end and type(end[0]) is float:
            return end[0], end[1]
    lat, lon = as_float("point", lat, DEGREE), as_float("point", lon, DEGREE)
    if abs(lat) > 90:
        lat, lon = map(float, folded(lat, lon))
    azimuth = math.degrees(as_float("direction", direction, RADIAN))
    length = as_float("distance", distance, _UNITS[unit])
    lat, lon, _ = solve(DIRECT, (lat, lon, azimuth, length), _CALLS[unit])
    return lat, lon


def inverse_haversine_vector(
    array: Any,
    distance: Any,
    direction: Any,
    unit: Unit | str = Unit.KILOMETERS,
    normalize_output: bool = False,
) -> tuple[Array, Array]:
    """Return the latitudes and longitudes that `inverse_haversine` gives for each row."""
    lat, lon = (plain := split_points(array, 90, math.inf)) or map(floats, _columns("array", array))
    if not len(lat) == len(distance) == len(direction):
        raise IndexError("each point needs one distance and one direction")
    if not plain and _beyond(lat, 90):
        lat, lon = folded(lat, lon)
    if (azimuth := scaled(direction, _DEGREES)) is None:
        azimuth = np.degrees(floats(as_array("direction", direction, RADIAN)))
    if end := _quick_direct(_CALLS[unit], (lat, lon, azimuth, distance), None):
        return end[0], end[1]
    length = as_array("distance", distance, _UNITS[unit])
    lat, lon, _ = solve(DIRECT, (lat, lon, azimuth, length), _CALLS[unit])
    return lat, lon
