"""The lengths of tracks, leg by leg and in all."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.masks import is_masked, with_mask
from ..._base.options import EllipsoidLike, resolve
from ..._base.types import AnyArray, Errors, Values
from ..._containers import check_aligned, holds_columns, loaded, nulls_of, rewrap
from ..._engine.output import as_buffers, finished
from ..._engine.points import POINT, as_points
from ..._engine.validate import absent_rows
from ..._native.ops.legs import quick_legs
from ..._native.ops.sequences import quick_path
from ..._native.runtime.call import Call
from ..sequences import measure_points
from .densify import measure_legs
from .ids import split, track_breaks
from .lazy import is_expression, lazy_legs, lazy_total

_NAMES = "lat", "lon"


@takes_points
def leg_lengths(
    lat: Values,
    lon: Values,
    ids: Any = None,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the distance to each point from the one before, and 0 where a track starts.

    Parameters
    ----------
    lat, lon : array_like
        The points, in order. A missing one makes the legs to and from it missing.
    ids : array_like, optional
        A column of ids, or several. A new track starts wherever one changes. A missing id makes
        the legs to and from its point missing.
    ellipsoid, unit, radians, errors, workers, out
        As for `distance`.

    Examples
    --------
    >>> geo.leg_lengths([0, 0, 50, 51], [0, 1, 8, 8], ["a", "a", "b", "b"], unit="km").round(1)
    array([  0. , 111.3,   0. , 111.2])
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)
    if ids is None and out is None and (quick := quick_legs(call, lat, lon)) is not None:
        return quick
    lazy = lazy_legs(partial(_legs, call=call, out=None), lat, lon, ids, call, out)
    return _legs(lat, lon, ids, call, out) if lazy is None else lazy


def _legs(lat: Any, lon: Any, ids: Any, call: Call, out: Any) -> Any:
    lat, lon, ids = loaded((lat, lon, ids))
    points = as_points(_NAMES, lat, lon, call)
    shape = points[0].shape
    columns = [] if ids is None else [*split(ids, *shape)]
    for column in [*columns, ids] if getattr(ids, "ndim", 0) == 1 else columns:
        check_aligned((*_NAMES, "ids"), (lat, lon, column))
    breaks = track_breaks(columns, *shape) if columns else None
    legs = np.empty(shape) if out is None else as_buffers(out, shape, [False])[0]
    mask = absent_rows(points, POINT, call, shape, holds_columns((lat, lon)))
    measure_legs(*points, call, legs[1:])
    legs[:1] = 0
    if breaks is not None:
        legs[1:][breaks[0]] = 0
        legs[1:][breaks[1]] = np.nan

    def touching(absent: AnyArray | None) -> AnyArray | None:
        """The legs that are missing because of these points."""
        return None if absent is None else (absent | np.roll(absent, 1)) & np.isnan(legs)

    if out is not None or not holds_columns((lat, lon)):
        return finished(legs, out, touching(mask) if any(map(is_masked, points)) else None)
    nulls = touching(nulls_of((lat, lon, *columns)))
    return rewrap(with_mask(legs, touching(mask)), (lat, lon), nulls, None)


@takes_points
def path_length(
    lat: Values,
    lon: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the length of the path through some points: NaN if any is missing.

    The sum is compensated. The options are those of `distance`.

    Examples
    --------
    >>> round(geo.path_length(np.linspace(60, 60.1, 100_000), 24), 4)
    11141.3137
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)
    if quick := quick_path(call, lat, lon, False):
        return quick[0]
    if is_expression(lat, lon):
        return lazy_total(partial(_length, call), lat, lon, call)
    return _length(call, lat, lon)


def _length(call: Call, lat: Values, lon: Values) -> float:
    return measure_points(lat, lon, call, False)[0]
