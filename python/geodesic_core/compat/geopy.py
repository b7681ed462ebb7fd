"""A drop-in for ``geopy.distance``, with geopy's `Point`."""

from __future__ import annotations

from itertools import pairwise
from typing import Any, Self

from .. import _IMPORTED  # noqa: F401
from .._base.numbers import as_float
from .._base.options import METRES
from .._base.pickling import reduced
from .._base.public import publish
from .._base.quantities import DEGREE, METRE, Unit, magnitude
from .._engine.driver import solve
from .._native.ops import exact
from .._native.runtime.call import Call
from .._ops.exact import DIRECT
from ._geopy_point import KILOMETRE, KILOMETRES, Point, from_kilometres
from ._shared import call_on

__all__ = [
    "EARTH_RADIUS",
    "ELLIPSOIDS",
    "Distance",
    "GeodesicDistance",
    "GreatCircleDistance",
    "Point",
    "distance",
    "geodesic",
    "great_circle",
    "lonlat",
]
publish(__name__, Point)

EARTH_RADIUS = 6371.009

# The equatorial and polar radii in kilometres, and the flattening.
ELLIPSOIDS: dict[str, tuple[float, float, float]] = {
    "WGS-84": (6378.137, 6356.7523142, 1 / 298.257223563),
    "GRS-80": (6378.137, 6356.7523141, 1 / 298.257222101),
    "Airy (1830)": (6377.563396, 6356.256909, 1 / 299.3249646),
    "Intl 1924": (6378.388, 6356.911946, 1 / 297),
    "Clarke (1880)": (6378.249145, 6356.51486955, 1 / 293.465),
    "GRS-67": (6378.16, 6356.774719, 1 / 298.25),
}

_UNIT_KEYWORDS = {"kilometers": "km", "meters": "m", "miles": "mi", "feet": "ft", "nautical": "nmi"}
_UNITS = {unit: METRE._replace(size=size) for unit, size in METRES.items()}
_SAME_ALTITUDE = 1e-6  # kilometres
_UNIT_SPHERE = call_on(1, 0)
_quick = exact.distance.quick


def lonlat(x: Any, y: Any, z: Any = 0) -> Point:
    """Return the Point of a longitude, a latitude and an altitude, in that order."""
    return Point(y, x, z)


def _length_between(call: Call, a: Any, b: Any) -> float:
    length: float | None
    if type(a) is tuple is type(b) and len(a) == 2 == len(b):
        length = _quick(call, a + b, None)
        if type(length) is float and length == length:
            return length
    a, b = (point if type(point) is Point else Point(point) for point in (a, b))
    if abs(a.altitude - b.altitude) > _SAME_ALTITUDE:
        raise ValueError(
            f"distances follow the surface, but altitudes differ: {a.altitude}, {b.altitude} km"
        )
    length = _quick(call, (a.latitude, a.longitude, b.latitude, b.longitude), None)
    if type(length) is float and length == length:
        return length
    # A Point's attributes can be set to anything; building it anew converts or refuses them.
    return _length_between(call, Point(a), Point(b))


def _is_distance(value: Any) -> bool:
    """Return whether `value` is a Distance: ours, or one from geopy itself."""
    return hasattr(value, "kilometers")


def _number(value: Any) -> Any:
    return value.kilometers if _is_distance(value) else value


class Distance:
    """A length, which converts between units and does arithmetic.

    It takes a number of kilometres, or the keywords ``kilometers``, ``meters``, ``miles``, ``feet``
    and ``nautical``, which add up. Subclasses also take two or more points, and measure their path.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        total: Any = 0.0
        self._take_options(kwargs)
        if kwargs:
            for keyword, amount in kwargs.items():
                if keyword not in _UNIT_KEYWORDS:
                    raise TypeError(
                        f"{type(self).__name__}() got an unexpected keyword {keyword!r}"
                    )
                unit = _UNIT_KEYWORDS[keyword]
                amount = _real(keyword, amount, _UNITS[unit])
                total += amount / 1000 if unit == "m" else amount * KILOMETRES[unit]
        if len(args) == 2:
            total += self.measure(args[0], args[1])
        elif len(args) == 1:
            (given,) = args
            total += given if type(given) is float else _real("a lone argument", given, KILOMETRE)
        else:
            total += sum(self.measure(a, b) for a, b in pairwise(args))
        self._kilometres = total

    def _take_options(self, kwargs: dict[str, Any]) -> None:
        """Remove and apply the keywords that are not lengths."""

    def _scaled_call(self) -> tuple[Call, float]:
        """Return the `Call` to measure with, and the kilometres in its unit of length."""
        raise NotImplementedError("a plain Distance has no Earth; use geodesic or great_circle")

    def measure(self, a: Any, b: Any) -> float:
        """Return the kilometres between two points."""
        call, scale = self._scaled_call()
        return scale * _length_between(call, a, b)

    def destination(self, point: Any, bearing: Any, distance: Any = None) -> Point:
        """Return the Point this far from another, on a bearing in degrees clockwise from north.

        ``distance``, a Distance or a number of kilometres, replaces this one.
        """
        (call, scale), start = self._scaled_call(), Point(point)
        given = self.kilometers if distance is None else _number(distance)
        length = as_float("distance", given, KILOMETRE)
        row = *start[:2], as_float("bearing", bearing, DEGREE), length / scale
        lat, lon, _ = solve(DIRECT, row, call)
        return Point(lat, start.longitude if abs(lat) == 90 else lon)

    @property
    def kilometers(self) -> Any:
        return self._kilometres

    @property
    def meters(self) -> Any:
        return self._kilometres * 1000

    @property
    def miles(self) -> Any:
        return from_kilometres(self._kilometres, "mi")

    @property
    def feet(self) -> Any:
        return from_kilometres(self._kilometres, "ft")

    @property
    def nautical(self) -> Any:
        return from_kilometres(self._kilometres, "nmi")

    km, m, mi, ft, nm = kilometers, meters, miles, feet, nautical

    def __add__(self, other: Distance) -> Self:
        try:
            more = other.kilometers
        except AttributeError:
            raise TypeError(
                f"a {type(other).__name__} has no unit, so it cannot join a Distance"
            ) from None
        return type(self)(self.kilometers + more)

    def __sub__(self, other: Distance) -> Self:
        return self + -other

    def __neg__(self) -> Self:
        return type(self)(-self.kilometers)

    def __abs__(self) -> Self:
        return type(self)(abs(self.kilometers))

    def __mul__(self, other: Any) -> Self:
        if hasattr(other, "kilometers"):
            raise TypeError("the product of two distances is an area, which has no class here")
        return type(self)(self.kilometers * other)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        quotient = self.kilometers / _number(other)
        return quotient if _is_distance(other) else type(self)(quotient)

    def __floordiv__(self, other: Any) -> Any:
        quotient = self.kilometers // _number(other)
        return quotient if _is_distance(other) else type(self)(quotient)

    def __eq__(self, other: object) -> Any:
        return self.kilometers == _number(other)

    def __lt__(self, other: Any) -> Any:
        return self.kilometers < _number(other)

    def __le__(self, other: Any) -> Any:
        return self.kilometers <= _number(other)

    def __gt__(self, other: Any) -> Any:
        return self.kilometers > _number(other)

    def __ge__(self, other: Any) -> Any:
        return self.kilometers >= _number(other)

    def __hash__(self) -> int:
        return hash(self.kilometers)

    def __bool__(self) -> bool:
        return bool(self.kilometers)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, Distance, (self._kilometres,), {"_kilometres"})

    def __repr__(self) -> str:
        return f"Distance({self.kilometers})"

    def __str__(self) -> str:
        return f"{self.kilometers} km"


def _real(name: str, value: Any, unit: Unit) -> Any:
    """Return `value` in `unit`: as a float, or as an array if it is one."""
    if type(value) is float or type(value) is int:
        return value + 0.0
    value = magnitude(name, value, unit)
    return value if hasattr(value, "__array_ufunc__") else as_float(name, value)


class great_circle(Distance):
    """A `Distance` on a sphere. The keyword ``radius`` is in kilometres."""

    RADIUS = EARTH_RADIUS

    def _take_options(self, kwargs: dict[str, Any]) -> None:
        self.RADIUS = _real("radius", kwargs.pop("radius", EARTH_RADIUS), KILOMETRE)

    def _scaled_call(self) -> tuple[Call, float]:
        return _UNIT_SPHERE, self.RADIUS


class geodesic(Distance):
    """A `Distance` on an ellipsoid.

    The keyword ``ellipsoid`` is a key of `ELLIPSOIDS`, or a tuple like its values.

    Examples
    --------
    >>> from geodesic_core.compat.geopy import geodesic
    >>> round(geodesic((29.97, -95.35), "40.77 N, 73.98 W").miles, 3)
    1412.064
    """

    ellipsoid_key: str | None = "WGS-84"
    ELLIPSOID = ELLIPSOIDS["WGS-84"]

    def _take_options(self, kwargs: dict[str, Any]) -> None:
        self.set_ellipsoid(kwargs.pop("ellipsoid", "WGS-84"))

    def set_ellipsoid(self, ellipsoid: Any) -> None:
        """Choose the ellipsoid for later calls of `measure` and `destination`."""
        if type(ellipsoid) is str or isinstance(ellipsoid, str):
            try:
                self.ELLIPSOID = ELLIPSOIDS[ellipsoid]
            except KeyError:
                raise ValueError(
                    f"{ellipsoid!r} is not among the ELLIPSOIDS: {[*ELLIPSOIDS]}"
                ) from None
            self.ellipsoid_key = ellipsoid
        else:
            a, b, f = ellipsoid
            radii = _real("a", a, KILOMETRE), _real("b", b, KILOMETRE)
            self.ellipsoid_key, self.ELLIPSOID = None, (*radii, f)

    def _scaled_call(self) -> tuple[Call, float]:
        a, _, f = self.ELLIPSOID
        return call_on(a, f), 1.0


GreatCircleDistance = great_circle
GeodesicDistance = distance = geodesic
