# fmt: off
from typing import Any, Protocol, overload, type_check_only

from ..._base.options import EllipsoidLike
from ..._base.results import Position
from ..._base.types import Array, Errors, Scalar, Values
from ..._native.runtime.call import Call

@type_check_only
class _Expression(Protocol):
    def over(self, *args: Any, **kwargs: Any) -> Any: ...

def leg_lengths(
    lat: Values, lon: Values, ids: Any = None, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> Any: ...

@overload
def path_length(
    lat: _Expression, lon: Values, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> Any: ...
@overload
def path_length(
    lat: Values, lon: Values, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> float: ...
@overload
def polygon_area(
    lat: _Expression, lon: Values, signed: bool = False, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> Any: ...
@overload
def polygon_area(
    lat: Values, lon: Values, signed: bool = False, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> float: ...

def densify(
    lat: Values, lon: Values, max_spacing: Scalar, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> Position[Array]: ...
def dense_path(
    lat: Array, lon: Array, spacing: float, call: Call,
) -> tuple[Array, Array, Array]: ...
