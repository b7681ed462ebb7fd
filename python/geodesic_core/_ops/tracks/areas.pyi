# fmt: off
from collections.abc import Sequence
from typing import Any, overload

from ..._base.options import EllipsoidLike
from ..._base.types import Array, Errors, Values
from .legs import _Expression

@overload
def polygon_area(
    lat: _Expression, lon: Values, signed: bool = False, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> Any: ...
@overload
def polygon_area(  # type: ignore[overload-overlap]
    lat: Sequence[Sequence[float]], lon: Values, signed: bool = False, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> Array: ...
# An array's type seldom tells its dimensions, so it is taken for one ring.
@overload
def polygon_area(
    lat: Values, lon: Values, signed: bool = False, *,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> float: ...
