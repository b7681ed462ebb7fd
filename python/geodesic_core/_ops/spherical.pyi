# fmt: off
from typing import Any, overload

from .._base.column_types import C, Like, Rest
from .._base.types import Array, Errors, Numbers, Scalar, Values

@overload
def law_of_cosines(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> float: ...
@overload
def law_of_cosines(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Array: ...
@overload
def law_of_cosines(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest],
    radius: Scalar = ..., *, unit: str = "m", radians: bool = False, errors: Errors = "raise",
    workers: int = 1, out: None = None,
) -> C: ...
@overload
def law_of_cosines(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Any: ...

@overload
def haversine(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> float: ...
@overload
def haversine(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Array: ...
@overload
def haversine(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest],
    radius: Scalar = ..., *, unit: str = "m", radians: bool = False, errors: Errors = "raise",
    workers: int = 1, out: None = None,
) -> C: ...
@overload
def haversine(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Any: ...

@overload
def vincenty(  # type: ignore[overload-overlap]
    lat1: Scalar, lon1: Scalar, lat2: Scalar, lon2: Scalar, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: None = None,
) -> float: ...
@overload
def vincenty(  # type: ignore[overload-overlap]
    lat1: Numbers, lon1: Numbers, lat2: Numbers, lon2: Numbers, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Array: ...
@overload
def vincenty(
    lat1: Like[C, Rest], lon1: Like[C, Rest], lat2: Like[C, Rest], lon2: Like[C, Rest],
    radius: Scalar = ..., *, unit: str = "m", radians: bool = False, errors: Errors = "raise",
    workers: int = 1, out: None = None,
) -> C: ...
@overload
def vincenty(
    lat1: Values, lon1: Values, lat2: Values, lon2: Values, radius: Scalar = ..., *,
    unit: str = "m", radians: bool = False, errors: Errors = "raise", workers: int = 1,
    out: Any = None,
) -> Any: ...
