# fmt: off
from typing import Any, Protocol, overload, type_check_only

from ..._base.column_types import C, Rest, TableLike
from ..._base.options import EllipsoidLike
from ..._base.types import Errors, Values

@type_check_only
class _Expression(Protocol):
    def over(self, *args: Any, **kwargs: Any) -> Any: ...

@overload
def leg_lengths(
    lat: TableLike[C, Rest], lon: TableLike[C, Rest], ids: Any = None, *,
    height: TableLike[C, Rest] | None = None,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: None = None,
) -> C: ...
@overload
def leg_lengths(
    lat: Values, lon: Values, ids: Any = None, *, height: Values | None = None,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1, out: Any = None,
) -> Any: ...

@overload
def path_length(
    lat: _Expression, lon: Values, *, height: Any = None,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> Any: ...
@overload
def path_length(
    lat: Values, lon: Values, *, height: Values | None = None,
    ellipsoid: EllipsoidLike = ..., unit: str = "m", radians: bool = False,
    errors: Errors = "raise", workers: int = 1,
) -> float: ...
