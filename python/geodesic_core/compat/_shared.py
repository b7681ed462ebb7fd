"""What several drop-ins need."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np

from .._native.geodesy.ellipsoid import NativeEllipsoid
from .._native.runtime.call import Call


@lru_cache(maxsize=256)
def call_on(a: float, f: float, radians: bool = False, metres: float = 1.0) -> Call:
    """Return a `Call` with the peers' conventions, on the ellipsoid of `a` and `f`.

    Angles are in [-180, 180], azimuths are headings on arrival, and an invalid row gives NaN. The
    peers take any flattening below 1, so this bypasses the limit of `Ellipsoid`.
    """
    a, f = float(a), float(f)
    if not 0 < a < math.inf:
        raise ValueError(f"The equatorial radius must be positive and finite, not {a}")
    if not -math.inf < f < 1:
        raise ValueError(f"The flattening must be finite and below 1, not {f}")
    return Call(NativeEllipsoid(a, f), a, metres, radians, headings=True, coerce=True)


def folded(lat: Any, lon: Any, right_angle: float = 90.0) -> tuple[Any, Any]:
    """Return the points `lat` and `lon`, with each latitude beyond a pole carried over it."""
    with np.errstate(invalid="ignore"):
        turned = np.remainder(lat + right_angle, 4 * right_angle) - right_angle
        beyond = np.abs(lat) > right_angle
        over = beyond & (turned > right_angle)
        lat = np.where(beyond, np.where(over, 2 * right_angle - turned, turned), lat)
        return lat.clip(-right_angle, right_angle), np.where(over, lon + 2 * right_angle, lon)
