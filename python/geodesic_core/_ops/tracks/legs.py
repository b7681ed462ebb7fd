"""The lengths of tracks, leg by leg and in all."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.masks import is_masked, with_mask
from ..._base.options import EllipsoidLike, resolve
from ..._base.types import AnyArray, Errors, Values
from ..._containers.dispatch import check_aligned, holds_columns, loaded, nulls_of, rewrap
from ..._engine.driver import apply
from ..._engine.output import as_buffers, finished
from ..._engine.points import as_columns, as_points
from ..._engine.validate import absent_rows, check_values
from ..._native.ops.legs import quick_legs
from ..._native.ops.sequences import compensated_sum, quick_path
from ..._native.runtime.call import Call
from ..sequences import measure_points
from .ids import split, track_breaks
from .lazy import FIX, LATITUDES, LEG, is_expression, lazy_legs, lazy_total


@takes_points
def leg_lengths(
    lat: Values,
    lon: Values,
    ids: Any = None,
    *,
    height: Values | None = None,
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
    height : array_like, optional
        Metres above the ellipsoid, whatever ``unit`` is. Each leg is then the hypotenuse of its
        geodesic and its climb. A missing height is a missing point.
    ellipsoid, unit, radians, errors, workers, out
        As for `distance`.

    Examples
    --------
    >>> geo.leg_lengths([0, 0, 50, 51], [0, 1, 8, 8], ["a", "a", "b", "b"], unit="km").round(1)
    array([  0. , 111.3,   0. , 111.2])
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)
    plain = ids is None and out is None and height is None
    if plain and (quick := quick_legs(call, lat, lon)) is not None:
        return quick
    fix = (lat, lon) if height is None else (lat, lon, height)
    lazy = lazy_legs(partial(_legs, call=call, out=None), fix, ids, call, out)
    return _legs(fix, ids, call, out) if lazy is None else lazy


def _as_fixes(fix: Sequence[Any], call: Call) -> list[AnyArray]:
    """Checked columns of one length."""
    if len(fix) == 2:
        return [*as_points(FIX[:2], fix[0], fix[1], call)]
    columns = as_columns(FIX, fix, call)
    if columns[0].ndim > 1:
        raise ValueError(f"lat, lon and height must be one-dimensional, not {columns[0].shape}")
    if not call.coerce:
        check_values(FIX[2:], columns[2:], [False], call)
    return [column.reshape(-1) for column in columns]


def _fill_legs(points: Sequence[AnyArray], call: Call, out: AnyArray) -> None:
    ends = *(column[:-1] for column in points), *(column[1:] for column in points)
    apply(LEG[len(points)], ends, call.with_coerce(True), out)


def _legs(fix: Sequence[Any], ids: Any, call: Call, out: Any) -> Any:
    *fix, ids = loaded((*fix, ids))
    points = _as_fixes(fix, call)
    shape = points[0].shape
    columns = [] if ids is None else [*split(ids, *shape)]
    for column in [*columns, ids] if getattr(ids, "ndim", 0) == 1 else columns:
        check_aligned((*FIX[: len(fix)], "ids"), (*fix, column))
    breaks = track_breaks(columns, *shape) if columns else None
    legs = np.empty(shape) if out is None else as_buffers(out, shape, [False])[0]
    mask = absent_rows(points, LATITUDES, call, shape, holds_columns(fix))
    _fill_legs(points, call, legs[1:])
    legs[:1] = 0
    if breaks is not None:
        legs[1:][breaks[0]] = 0
        legs[1:][breaks[1]] = np.nan

    def touching(absent: AnyArray | None) -> AnyArray | None:
        """The legs that are missing because of these points."""
        return None if absent is None else (absent | np.roll(absent, 1)) & np.isnan(legs)

    if out is not None or not holds_columns(fix):
        return finished(legs, out, touching(mask) if any(map(is_masked, points)) else None)
    nulls = touching(nulls_of((*fix, *columns)))
    return rewrap(with_mask(legs, touching(mask)), fix, nulls, None)


@takes_points
def path_length(
    lat: Values,
    lon: Values,
    *,
    height: Values | None = None,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the length of the path through some points: NaN if any is missing.

    The sum is compensated. ``height`` is as for `leg_lengths`, and the options as for `distance`.

    Examples
    --------
    >>> round(geo.path_length(np.linspace(60, 60.1, 100_000), 24), 4)
    11141.3137
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)
    if height is None and (quick := quick_path(call, lat, lon, False)):
        return quick[0]
    fix = (lat, lon) if height is None else (lat, lon, height)
    if is_expression(*fix):
        return lazy_total(partial(_length, call), fix, call)
    return _length(call, *fix)


def _length(call: Call, *fix: Any) -> float:
    if len(fix) == 2:
        return measure_points(fix[0], fix[1], call, False)[0]
    points = _as_fixes(fix, call)
    if len(points[0]) == 1:  # a leg to itself is missing if it is
        points = [column.repeat(2) for column in points]
    _fill_legs(points, call, legs := np.empty(len(points[0][1:])))
    return compensated_sum(legs)
