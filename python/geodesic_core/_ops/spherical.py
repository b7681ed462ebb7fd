"""The three classic formulas on a sphere, which `geodesic_core.spherical` publishes."""

from __future__ import annotations

from typing import Any

from .._base.ellipsoid import SPHERE
from .._base.options import resolve_sphere
from .._base.types import Errors, Scalar, Values
from .._engine.driver import PAIR, apply, entry_point
from .._engine.rows import Operation
from .._native.ops import classic

_LAW_OF_COSINES = Operation(classic.law_of_cosines, PAIR)
_HAVERSINE = Operation(classic.haversine, PAIR)
_VINCENTY = Operation(classic.spherical_vincenty, PAIR)


@entry_point(_LAW_OF_COSINES, resolve_sphere)
def law_of_cosines(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    radius: Scalar = SPHERE.a,
    *,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the great-circle distance by the law of cosines.

    It loses precision for close and for antipodal points, by up to 0.2 m on the Earth.

    ``radius`` is in metres. The other arguments are those of `geodesic_core.distance`.

    Examples
    --------
    >>> round(geo.spherical.law_of_cosines(29.97, -95.35, 40.77, -73.98, radius=6378137), 3)
    2272779.306
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve_sphere(radius, unit, radians, errors, workers)
    return apply(_LAW_OF_COSINES, (lat1, lon1, lat2, lon2), call, out)


@entry_point(_HAVERSINE, resolve_sphere)
def haversine(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    radius: Scalar = SPHERE.a,
    *,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the great-circle distance by the haversine formula.

    It loses precision for antipodal points, by up to 0.3 m on the Earth.

    ``radius`` is in metres. The other arguments are those of `geodesic_core.distance`.

    Examples
    --------
    >>> round(geo.spherical.haversine(29.97, -95.35, 40.77, -73.98, radius=6378137), 3)
    2272779.306
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve_sphere(radius, unit, radians, errors, workers)
    return apply(_HAVERSINE, (lat1, lon1, lat2, lon2), call, out)


@entry_point(_VINCENTY, resolve_sphere)
def vincenty(
    lat1: Values,
    lon1: Values,
    lat2: Values,
    lon2: Values,
    radius: Scalar = SPHERE.a,
    *,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the great-circle distance by Vincenty's formula for the sphere.

    It is accurate for every pair of points.

    ``radius`` is in metres. The other arguments are those of `geodesic_core.distance`.

    Examples
    --------
    >>> round(geo.spherical.vincenty(29.97, -95.35, 40.77, -73.98, radius=6378137), 3)
    2272779.306
    """
    # Short, plain input never runs this body: see `entry_point`.
    call = resolve_sphere(radius, unit, radians, errors, workers)
    return apply(_VINCENTY, (lat1, lon1, lat2, lon2), call, out)
