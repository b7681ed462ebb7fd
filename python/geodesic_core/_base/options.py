"""The keyword options, which mean the same in every function."""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Protocol, TypeAlias

import numpy as np

from .._native.runtime.call import Call
from .._native.runtime.memo import Memo
from .ellipsoid import SPHERE, WGS84, Ellipsoid
from .numbers import as_float
from .own_thread import on_own_thread
from .quantities import METRE


class _Geod(Protocol):
    @property
    def f(self) -> float: ...


class _CRS(Protocol):
    @property
    def ellipsoid(self) -> Any: ...


class _Datum(Protocol):
    @property
    def semi_major_metre(self) -> float: ...


EllipsoidLike: TypeAlias = Ellipsoid | str | _Geod | _CRS | _Datum

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "nmi": 1852.0, "ft": 0.3048}
# An area is in the square of its unit, so a unit of area is listed by the side of its square.
_METRES_FOR_AREAS = METRES | {"ha": 100.0, "acre": math.sqrt(4046.8564224)}
_MOST_THREADS = 256
_ellipsoid = lru_cache(maxsize=64)(Ellipsoid)


def as_ellipsoid(ellipsoid: Any) -> Ellipsoid:
    """Return the `Ellipsoid` for one of ours, a name, or pyproj's Geod, CRS or Ellipsoid."""
    if isinstance(ellipsoid, Ellipsoid):
        return ellipsoid
    if isinstance(ellipsoid, str):
        return Ellipsoid.named(ellipsoid)
    if hasattr(ellipsoid, "a") and hasattr(ellipsoid, "f"):
        return _ellipsoid(as_float("a", ellipsoid.a, METRE), as_float("f", ellipsoid.f))
    crs_type: Any = getattr(sys.modules.get("pyproj"), "CRS", ())
    if isinstance(ellipsoid, crs_type):
        return _ellipsoid_of_crs(ellipsoid.srs)
    if hasattr(type(ellipsoid), "to_wkt") and not hasattr(ellipsoid, "semi_major_metre"):
        return on_own_thread(ellipsoid_of_datum, ellipsoid)  # such as pyproj's Datum
    return ellipsoid_of_datum(ellipsoid)


@lru_cache(maxsize=64)
def _ellipsoid_of_crs(definition: str) -> Ellipsoid:
    return on_own_thread(lambda: ellipsoid_of_datum(sys.modules["pyproj"].CRS(definition)))


def ellipsoid_of_datum(given: Any) -> Ellipsoid:
    """Return the `Ellipsoid` for pyproj's, which is `given` or is its attribute ``ellipsoid``."""
    datum = getattr(given, "ellipsoid", given)
    if hasattr(datum, "semi_major_metre"):
        a, reciprocal = datum.semi_major_metre, datum.inverse_flattening
        defined_by_b = not (datum.is_semi_minor_computed and reciprocal)
        return _ellipsoid(a, (a - datum.semi_minor_metre) / a if defined_by_b else 1 / reciprocal)
    if datum is None and given is not None:
        raise ValueError(f"ellipsoid is a CRS that has none: {getattr(given, 'name', '')}")
    raise TypeError(
        "ellipsoid must be an Ellipsoid or a name, or pyproj's Geod, CRS or Ellipsoid, "
        f"not {type(given).__name__}"
    )


def as_flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None


def _workers(workers: int) -> int:
    workers = as_integer("workers", workers)
    if workers < 1 and workers != -1:
        raise ValueError(f"workers must be positive, or -1 for every core, not {workers}")
    return min(workers, _MOST_THREADS)


def _remembered(resolver: Callable[..., Call]) -> Memo[Call]:
    return Memo(resolver, frozenset({str, bool, int, float, Ellipsoid}))


@_remembered
def resolve(
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: str = "raise",
    workers: int = 1,
) -> Call:
    """Check the options of a function on an ellipsoid."""
    ellipsoid = as_ellipsoid(ellipsoid)
    return _resolve(ellipsoid, ellipsoid.a, unit, radians, errors, workers)


@_remembered
def resolve_area(
    ellipsoid: EllipsoidLike, unit: str, radians: bool, errors: str, workers: int
) -> Call:
    """Check the options of a function that gives an area."""
    ellipsoid = as_ellipsoid(ellipsoid)
    return _resolve(ellipsoid, ellipsoid.a, unit, radians, errors, workers, _METRES_FOR_AREAS)


@_remembered
def resolve_sphere(
    radius: Any = SPHERE.a,
    unit: str = "m",
    radians: bool = False,
    errors: str = "raise",
    workers: int = 1,
) -> Call:
    """Check the options of a spherical formula."""
    radius = as_float("radius", radius, METRE)
    if not 0 < radius < math.inf:
        raise ValueError(f"radius must be positive and finite, in metres, not {radius!r}")
    return _resolve(SPHERE, radius, unit, radians, errors, workers)


def _resolve(
    ellipsoid: Ellipsoid,
    radius: float,
    unit: str,
    radians: bool,
    errors: str,
    workers: int,
    units: dict[str, float] = METRES,
) -> Call:
    if not isinstance(unit, str) or unit not in units:
        raise ValueError(f"unit must be one of {', '.join(units)}, not {unit!r}")
    if not isinstance(errors, str) or errors not in ("raise", "coerce"):
        raise ValueError(f"errors must be 'raise' or 'coerce', not {errors!r}")
    metres, radians, coerce = units[unit], as_flag("radians", radians), errors == "coerce"
    threads = _workers(workers)
    return Call(
        ellipsoid._native, radius / metres, metres, radians=radians, coerce=coerce, workers=threads
    )
