# fmt: off
from typing import Any, overload

from .._base.column_types import C, Like, Rest
from .._base.options import EllipsoidLike
from .._base.results import ClosestPointResult, IntersectionResult, Position
from .._base.types import Array, Errors, Numbers, Scalar, Values
from .._engine.rows import Operation

INTERPOLATE: Operation
CLOSEST_POINT: Operation
INTERSECTION: Operation

@overload
def interpolate(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, fraction: Scalar, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> Position[float]: ...
@overload
def interpolate(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, fraction: Numbers, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> Position[Array]: ...
@overload
def interpolate(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest],
    fraction: Like[C, Rest], *, ellipsoid: EllipsoidLike = ..., unit: str = "m",
    radians: bool = False, errors: Errors = "raise", workers: int = 1, out: None = None,
) -> Position[C]: ...
@overload
def interpolate(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, fraction: Values, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> Position[Any]: ...

@overload
def closest_point(  # type: ignore[overload-overlap]
    lat: Scalar, lon: Scalar, lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> ClosestPointResult[float]: ...
@overload
def closest_point(  # type: ignore[overload-overlap]
    lat: Numbers, lon: Numbers, lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> ClosestPointResult[Array]: ...
@overload
def closest_point(
    lat: Like[C, Rest], lon: Like[C, Rest], lat1: Like[C, Rest], lon1: Like[C, Rest],
    lat2: Like[C, Rest], lon2: Like[C, Rest], *, ellipsoid: EllipsoidLike = ..., unit: str = "m",
    radians: bool = False, errors: Errors = "raise", workers: int = 1, out: None = None,
) -> ClosestPointResult[C]: ...
@overload
def closest_point(
    lat: Values, lon: Values, lat1: Values, lon1: Values, lat2: Values, lon2: Values, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> ClosestPointResult[Any]: ...

@overload
def intersection(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, lat3: Scalar, lon3: Scalar,
    lat4: Scalar, lon4: Scalar, *, ellipsoid: EllipsoidLike = ..., unit: str = "m",
    radians: bool = False, errors: Errors = "raise", workers: int = 1, out: None = None,
) -> IntersectionResult[float]: ...
@overload
def intersection(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, lat3: Numbers, lon3: Numbers,
    lat4: Numbers, lon4: Numbers, *, ellipsoid: EllipsoidLike = ..., unit: str = "m",
    radians: bool = False, errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> IntersectionResult[Array]: ...
@overload
def intersection(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest],
    lat3: Like[C, Rest], lon3: Like[C, Rest], lat4: Like[C, Rest], lon4: Like[C, Rest], *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> IntersectionResult[C]: ...
@overload
def intersection(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, lat3: Values, lon3: Values,
    lat4: Values, lon4: Values, *, ellipsoid: EllipsoidLike = ..., unit: str = "m",
    radians: bool = False, errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> IntersectionResult[Any]: ...
