"""The keyword options, which mean the same in every function."""

from __future__ import annotations

import math
import operator
import os
from typing import Any, TypeAlias

import numpy as np

from .._native.runtime.call import Call
from .ellipsoid import SPHERE, WGS84, Ellipsoid
from .numbers import as_float

EllipsoidLike: TypeAlias = Ellipsoid | str

METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344, "nmi": 1852.0, "ft": 0.3048}
_MOST_THREADS = 256


def as_ellipsoid(ellipsoid: EllipsoidLike) -> Ellipsoid:
    if isinstance(ellipsoid, Ellipsoid):
        return ellipsoid
    if isinstance(ellipsoid, str):
        return Ellipsoid.named(ellipsoid)
    raise TypeError(f"ellipsoid must be an Ellipsoid or a name, not {type(ellipsoid).__name__}")


def as_flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None


def thread_count(workers: int) -> int:
    workers = as_integer("workers", workers)
    if workers == -1:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if workers < 1:
        raise ValueError(f"workers must be positive, or -1 for every core, not {workers}")
    return min(workers, _MOST_THREADS)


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


def resolve_sphere(
    radius: Any = SPHERE.a,
    unit: str = "m",
    radians: bool = False,
    errors: str = "raise",
    workers: int = 1,
) -> Call:
    """Check the options of a spherical formula."""
    radius = as_float("radius", radius)
    if not 0 < radius < math.inf:
        raise ValueError(f"radius must be positive and finite, in metres, not {radius!r}")
    return _resolve(SPHERE, radius, unit, radians, errors, workers)


def _resolve(
    ellipsoid: Ellipsoid, radius: float, unit: str, radians: bool, errors: str, workers: int
) -> Call:
    if not isinstance(unit, str) or unit not in METRES:
        raise ValueError(f"unit must be one of {', '.join(METRES)}, not {unit!r}")
    if not isinstance(errors, str) or errors not in ("raise", "coerce"):
        raise ValueError(f"errors must be 'raise' or 'coerce', not {errors!r}")
    metres, radians, coerce = METRES[unit], as_flag("radians", radians), errors == "coerce"
    threads = thread_count(workers)
    return Call(ellipsoid._native, radius / metres, metres, radians, False, coerce, threads)
