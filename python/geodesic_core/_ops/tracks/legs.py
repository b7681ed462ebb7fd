"""Tracks and polygons, given as sequences of points."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..._base.arrays import floats
from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.masks import is_masked, with_mask
from ..._base.options import EllipsoidLike, as_flag, resolve, resolve_area
from ..._base.results import Position
from ..._base.types import AnyArray, Array, Errors, Scalar, Values
from ..._containers import check_aligned, holds_columns, loaded, nulls_of, rewrap
from ..._engine.driver import apply
from ..._engine.intake import as_numbers
from ..._engine.memory import check_fits
from ..._engine.output import as_buffers, finished
from ..._engine.points import POINT, as_points
from ..._engine.threads import Pieces, in_pieces
from ..._engine.validate import absent_rows
from ..._native.ops.legs import fill_dense, quick_densify, quick_legs, to_ends
from ..._native.ops.sequences import quick_path
from ..._native.runtime.call import Call
from ..geodesic import DISTANCE
from ..sequences import measure_path
from .ids import split, track_breaks
from .lazy import is_expression, lazy_legs, lazy_total

_NAMES = "lat", "lon"
_PIECE = 1 << 15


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


@takes_points
def polygon_area(
    lat: Values,
    lon: Values,
    signed: bool = False,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the area within a ring of geodesic edges: NaN if any vertex is missing.

    Parameters
    ----------
    lat, lon : array_like
        The vertices. The ring may be open or closed, go round a pole, or cross the antimeridian.
        Of the two regions that it bounds, the smaller is measured.
    signed : bool
        Whether a clockwise ring has a negative area.
    ellipsoid, unit, radians, errors, workers
        As for `distance`. The area is in the square of ``unit``, which may also be "ha" or "acre".

    Examples
    --------
    >>> round(geo.polygon_area([0, 0, 1, 1], [0, 1, 1, 0], unit="km"), 3)
    12308.778
    """
    call = resolve_area(ellipsoid, unit, radians, errors, workers)
    signed = as_flag("signed", signed)
    if quick := quick_path(call, lat, lon, True):
        return quick[1] if signed else abs(quick[1])
    if is_expression(lat, lon):
        return lazy_total(partial(_area, call, signed), lat, lon, call)
    return _area(call, signed, lat, lon)


@takes_points
def densify(
    lat: Values,
    lon: Values,
    max_spacing: Scalar,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Position[Array]:
    """Return a path with points added, so that none is more than ``max_spacing`` from the next.

    The original vertices stay, and each leg is cut into equal parts. Nothing is added beside a
    missing vertex. The options are those of `distance`.

    Examples
    --------
    >>> geo.densify([0, 0], [0, 3], 120, unit="km").lon.round(9)
    array([0., 1., 2., 3.])
    """
    call = resolve(ellipsoid, unit, radians, errors, workers)
    (spacing,) = as_numbers(call, max_spacing=max_spacing)
    if not 0 < spacing < math.inf:
        raise ValueError(f"max_spacing must be positive and finite, not {spacing!r}")
    if quick := quick_densify(call, lat, lon, spacing):
        return Position(*quick)
    points = as_points(_NAMES, lat, lon, call)
    lats, lons, ends = dense_path(floats(points[0]), floats(points[1]), spacing, call)
    mask = absent_rows(points, POINT, call, ends.shape)
    if mask is not None:
        mask = mask.repeat(np.diff(ends, prepend=0).astype(int))
    return Position(with_mask(lats, mask), with_mask(lons, mask))


def dense_path(lat: Array, lon: Array, spacing: float, call: Call) -> tuple[Array, Array, Array]:
    """For checked points: the dense ones, and the row at which each vertex's successor falls."""
    lengths = np.zeros(len(lat))
    measure_legs(lat, lon, call, lengths[:-1])
    return cut_legs(lat, lon, lengths, spacing, call)


def cut_legs(
    lat: Array, lon: Array, lengths: Array, spacing: float | Array, call: Call
) -> tuple[Array, Array, Array]:
    """As `dense_path`, given the length of the leg from each vertex, and perhaps its spacing."""
    with np.errstate(over="ignore"):
        ends = lengths / spacing
    total = to_ends(ends)
    check_fits(16 * total, f"{total:.3g} points", "Raise max_spacing.")
    dense = np.empty(int(total)), np.empty(int(total))

    def work(pieces: Pieces) -> Iterator[None]:
        for start, stop in pieces:
            fill_dense(
                call, lat, lon, ends, int(ends.searchsorted(start, "right")), start, stop, *dense
            )
            yield

    in_pieces(work, int(total), _PIECE, call.workers)
    return *dense, ends


def _length(call: Call, lat: Values, lon: Values) -> float:
    return _measure(lat, lon, call, False)[0]


def _area(call: Call, signed: bool, lat: Values, lon: Values) -> float:
    area = _measure(lat, lon, call, True)[1]
    return area if signed else abs(area)


def _measure(lat: Values, lon: Values, call: Call, ring: bool) -> tuple[float, float]:
    lat, lon = loaded((lat, lon))
    found = measure_path(*as_points(_NAMES, lat, lon, call.with_coerce(True)), call, ring)
    if math.isnan(found[0]):  # only then can a value be invalid
        as_points(_NAMES, lat, lon, call)
    return found


def measure_legs(lat: AnyArray, lon: AnyArray, call: Call, out: AnyArray) -> None:
    """For points that have been checked."""
    apply(DISTANCE, (lat[:-1], lon[:-1], lat[1:], lon[1:]), call.with_coerce(True), out)
