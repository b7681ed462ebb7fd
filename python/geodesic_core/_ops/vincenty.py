"""Vincenty's two solutions on the ellipsoid, which `geodesic_core.vincenty` publishes."""

from typing import Any, Generic, NamedTuple, TypeVar

from .._base.ellipsoid import WGS84
from .._base.options import EllipsoidLike, resolve
from .._base.results import DirectResult
from .._base.types import Errors, Values
from .._engine.driver import PAIR, START, apply, entry_point
from .._engine.rows import Operation
from .._native.ops import classic

_Real = TypeVar("_Real")
_Count = TypeVar("_Count")


class InverseResult(NamedTuple, Generic[_Real, _Count]):
    """The result of `inverse`."""

    distance: _Real
    azimuth: _Real
    back_azimuth: _Real
    iterations: _Count
    sigma: _Real
    lam: _Real
    kind: _Count


_INVERSE = Operation(classic.vincenty_inverse, PAIR, InverseResult)
_DIRECT = Operation(classic.vincenty_direct, START, DirectResult)


@entry_point(_INVERSE)
def inverse(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Solve the inverse problem by Vincenty's iteration.

    The arguments are those of `geodesic_core.inverse`, but ``out`` is a tuple of seven buffers.
    Those for ``iterations`` and ``kind`` may be int64.

    Returns
    -------
    InverseResult
        ``(distance, azimuth, back_azimuth, iterations, sigma, lam, kind)``. ``sigma`` and ``lam``
        are the arc and the longitude difference on the auxiliary sphere, in degrees unless
        ``radians=True``. ``kind`` is 1 if the long-line loop converged, 2 if the antipodal loop
        did, and 3 if neither gave an answer within 200 iterations, so that it comes from the exact
        solver. In a missing row, ``iterations`` and ``kind`` are 0, unless the result is null or
        masked there.

    Examples
    --------
    >>> line = geo.vincenty.inverse(29.97, -95.35, 40.77, -73.98, unit="km")
    >>> round(line.distance, 3), round(line.azimuth, 6), line.kind
    (2272.497, 52.400056, 1)
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_INVERSE, (lat1, lon1, lat2, lon2), call, out)


@entry_point(_DIRECT)
def direct(
    lat: Values,
    lon: Values,
    azimuth: Values,
    distance: Values,
    *,
    ellipsoid: EllipsoidLike = WGS84,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Solve the direct problem by Vincenty's iteration.

    The arguments and the result are those of `geodesic_core.direct`.

    Examples
    --------
    >>> end = geo.vincenty.direct(29.97, -95.35, 20, 50_000)
    >>> round(end.lat, 6), round(end.lon, 6)
    (30.393716, -95.172057)
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve(ellipsoid, unit, radians, errors, workers)
    return apply(_DIRECT, (lat, lon, azimuth, distance), call, out)
