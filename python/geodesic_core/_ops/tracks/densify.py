"""Adds points along the legs of a track."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..._base.arrays import floats
from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.masks import with_mask
from ..._base.options import EllipsoidLike, resolve
from ..._base.results import Position
from ..._base.types import AnyArray, Array, Errors, Scalar, Values
from ..._engine.driver import solve
from ..._engine.intake import as_numbers
from ..._engine.memory import check_fits
from ..._engine.points import POINT, as_points
from ..._engine.threads import Pieces, in_pieces
from ..._engine.validate import absent_rows
from ..._native.ops.legs import fill_dense, quick_densify, to_ends
from ..._native.runtime.call import Call
from ..exact import DISTANCE

_PIECE = 1 << 15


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
    points = as_points(("lat", "lon"), lat, lon, call)
    lats, lons, ends = dense_path(floats(points[0]), floats(points[1]), spacing, call)
    mask = absent_rows(points, POINT, call, ends.shape)
    if mask is not None:
        mask = mask.repeat(np.diff(ends, prepend=0).astype(int))
    return Position(with_mask(lats, mask), with_mask(lons, mask))


def dense_path(lat: Array, lon: Array, spacing: float, call: Call) -> tuple[Array, Array, Array]:
    """Return the latitudes and longitudes of a checked path, with points at most `spacing` apart.

    The third result has, for each vertex, the row of the dense path at which the next vertex falls.
    """
    lengths = np.zeros(len(lat))
    measure_legs(lat, lon, call, lengths[:-1])
    return cut_legs(lat, lon, lengths, spacing, call)


def cut_legs(
    lat: Array, lon: Array, lengths: Array, spacing: float | Array, call: Call
) -> tuple[Array, Array, Array]:
    """Return what `dense_path` does, given the `lengths` of the legs that leave the vertices.

    `spacing` may have a value for each leg.
    """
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


def measure_legs(lat: AnyArray, lon: AnyArray, call: Call, out: AnyArray) -> None:
    """Write the length of each leg to `out`. The points must have been checked."""
    solve(DISTANCE, (lat[:-1], lon[:-1], lat[1:], lon[1:]), call.with_coerce(True), out)
