# fmt: off
from typing import Any, overload

from .._base.column_types import C, Like, Rest
from .._base.options import EllipsoidLike
from .._base.results import BoundingBox
from .._base.types import Array, Errors, Numbers, Scalar, Values

@overload
def bounding_box(  # type: ignore[overload-overlap]
    lat: Scalar, lon: Scalar, radius: Scalar, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> BoundingBox[float]: ...
@overload
def bounding_box(  # type: ignore[overload-overlap]
    lat: Numbers, lon: Numbers, radius: Numbers, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> BoundingBox[Array]: ...
@overload
def bounding_box(
    lat: Like[C, Rest], lon: Like[C, Rest], radius: Like[C, Rest], *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> BoundingBox[C]: ...
@overload
def bounding_box(
    lat: Values, lon: Values, radius: Values, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> BoundingBox[Any]: ...
