# fmt: off
from typing import Any, overload

from .._base.column_types import C, Like, Rest
from .._base.options import EllipsoidLike
from .._base.results import LookAnglesResult
from .._base.types import Array, Errors, Numbers, Scalar, Values

@overload
def look_angles(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, height1: Scalar, lat2: Scalar, lon2: Scalar, height2: Scalar, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> LookAnglesResult[float]: ...
@overload
def look_angles(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, height1: Numbers, lat2: Numbers, lon2: Numbers, height2: Numbers,
    *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> LookAnglesResult[Array]: ...
@overload
def look_angles(
    lat1: Like[C, Rest], lon1: Like[C, Rest], height1: Like[C, Rest], lat2: Like[C, Rest],
    lon2: Like[C, Rest], height2: Like[C, Rest], *, ellipsoid: EllipsoidLike = ..., unit: str = "m",
    radians: bool = False, errors: Errors = "raise", workers: int = 1, out: None = None,
) -> LookAnglesResult[C]: ...
@overload
def look_angles(
    lat1: Values, lon1: Values, height1: Values, lat2: Values, lon2: Values, height2: Values, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> LookAnglesResult[Any]: ...
