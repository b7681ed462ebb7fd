# fmt: off
from typing import Any, Generic, NamedTuple, TypeVar, overload

from .._base.column_types import C, Like, Rest
from .._base.options import EllipsoidLike
from .._base.results import DirectResult
from .._base.types import Array, Errors, Indices, Numbers, Scalar, Values

_Real = TypeVar("_Real")
_Count = TypeVar("_Count")

class InverseResult(NamedTuple, Generic[_Real, _Count]):
    distance: _Real
    azimuth: _Real
    back_azimuth: _Real
    iterations: _Count
    sigma: _Real
    lam: _Real
    kind: _Count

@overload
def inverse(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> InverseResult[float, int]: ...
@overload
def inverse(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> InverseResult[Array, Indices]: ...
@overload
def inverse(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest], *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> InverseResult[C, Any]: ...
@overload
def inverse(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, *, ellipsoid: EllipsoidLike = ...,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> InverseResult[Any, Any]: ...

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
