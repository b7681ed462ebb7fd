"""The lengths of tracks, leg by leg and in all."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.nesting import check_depth
from ..._base.options import EllipsoidLike, resolve
from ..._base.types import AnyArray, Array, Errors, Indices, Values
from ..._containers.dispatch import (
    check_aligned,
    holds_columns,
    is_expression,
    loaded,
    nulls_of,
    rewrap,
)
from ..._engine.driver import apply
from ..._engine.output import finished
from ..._engine.points import as_points
from ..._engine.rows import Operation, Rows
from ..._native.ops.legs import quick_legs
from ..._native.ops.sequences import compensated_sums, quick_path
from ..._native.runtime.call import Call
from ..sequences import measure_path, measure_paths
from .ids import split, track_breaks, warn_if_interleaved
from .lazy import FIX, LEG, lazy_legs, lazy_totals, prepared_fix

_LEGS = {width: Operation(leg.kernel, FIX[:width], legs=True) for width, leg in LEG.items()}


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
        the legs to and from its point missing. Ids that look interleaved give a UserWarning.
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
    check_depth("ids", ids)
    lazy = lazy_legs(partial(_legs, call=call, out=None), fix, ids, call, out)
    return _legs(fix, ids, call, out) if lazy is None else lazy


def _leg_rows(fix: Sequence[Any], call: Call) -> Rows:
    """Return the `Rows` of the leg to each point of `fix`.

    The first point's leg is from itself, and so is 0, or missing if that point is.
    """
    rows = Rows(_LEGS[len(fix)], prepared_fix(fix, call), call)
    if len(rows.shape) > 1:
        names = "lat and lon" if len(fix) == 2 else "lat, lon and height"
        raise ValueError(f"{names} must be one-dimensional, not {rows.shape}")
    return rows


def _legs(fix: Sequence[Any], ids: Any, call: Call, out: Any) -> Any:
    *fix, ids = loaded((*fix, ids))
    rows, gives_columns = _leg_rows(fix, call), out is None and holds_columns(fix)
    columns = [] if ids is None else [*split(ids, *rows.shape)]
    for column in [*columns, ids] if getattr(ids, "ndim", 0) == 1 else columns:
        check_aligned((*FIX[: len(fix)], "ids"), (*fix, column))
    breaks = track_breaks(columns, *rows.shape) if columns else None
    (legs,), absent = rows.solve(out, gives_columns)
    is_nullable = rows.is_nullable
    legs[:1] = 0
    if breaks is not None:
        warn_if_interleaved(columns, np.append(False, breaks[0] & ~breaks[1]), 4)
        legs[1:][breaks[0]] = 0
        legs[1:][breaks[1]] = np.nan
        if gives_columns and (nulls := nulls_of(columns)) is not None:
            nulls, is_nullable = nulls | np.roll(nulls, 1), True
            absent = nulls if absent is None else absent | nulls
        if absent is not None:
            absent &= np.isnan(legs)
    if absent is not None:
        absent[:1] = False
    if gives_columns:
        return rewrap([legs], fix, absent, is_nullable=is_nullable)[0]
    return finished(legs, out, absent)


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
        return lazy_totals(partial(_lengths, call), fix, call)
    if height is None:
        return _length_on_surface(lat, lon, call)
    (legs,), _ = _leg_rows(loaded(fix), call).solve(None, False)
    return compensated_sums(legs, np.array([len(legs)], np.int64)).item()


def _length_on_surface(lat: Values, lon: Values, call: Call) -> float:
    lat, lon = loaded((lat, lon))
    length, _ = measure_path(*as_points(("lat", "lon"), lat, lon, call.with_coerce(True)), call)
    if math.isnan(length):  # An invalid value always gives NaN.
        as_points(("lat", "lon"), lat, lon, call)
    return length


def _lengths(call: Call, ends: Indices, *fix: AnyArray) -> Array:
    """Return the length of each track in `fix`. `ends` has the row after each track's last."""
    if len(fix) == 2:
        return measure_paths(fix[0], fix[1], ends, call, False)[0]
    (legs,), _ = _leg_rows(fix, call).solve(None, False)
    starts = np.append(0, ends[:-1])
    legs[starts] = apply(LEG[3], [column[starts] for column in fix] * 2, call)  # 0, or missing
    return compensated_sums(legs, ends)
