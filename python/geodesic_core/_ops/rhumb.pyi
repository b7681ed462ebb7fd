# fmt: off
from typing import Any, overload

from .._base.column_types import C, Like, Rest
from .._base.options import EllipsoidLike
from .._base.results import DirectResult, InverseResult
from .._base.types import Array, Errors, Numbers, Scalar, Values

@overload
def distance(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> float: ...
@overload
def distance(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Array: ...
@overload
def distance(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest], *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> C: ...
@overload
def distance(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Any: ...

@overload
def inverse(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> InverseResult[float]: ...
@overload
def inverse(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> InverseResult[Array]: ...
@overload
def inverse(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest], *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> InverseResult[C]: ...
@overload
def inverse(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> InverseResult[Any]: ...

@overload
def direct(  # type: ignore[overload-overlap]
    lat: Scalar, lon: Scalar, azimuth: Scalar, distance: Scalar, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> DirectResult[float]: ...
@overload
def direct(  # type: ignore[overload-overlap]
    lat: Numbers, lon: Numbers, azimuth: Numbers, distance: Numbers, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> DirectResult[Array]: ...
@overload
def direct(
    lat: Like[C, Rest], lon: Like[C, Rest], azimuth: Like[C, Rest], distance: Like[C, Rest], *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> DirectResult[C]: ...
@overload
def direct(
    lat: Values, lon: Values, azimuth: Values, distance: Values, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> DirectResult[Any]: ...
