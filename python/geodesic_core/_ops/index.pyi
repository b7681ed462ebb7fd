# fmt: off
from collections.abc import Sequence
from typing import Any, Literal, overload

from .._base.options import EllipsoidLike
from .._base.results import NearestResult, WithinResult
from .._base.types import Array, Errors, Indices, Scalar, Values

class PointIndex:
    def __init__(
        self, lat: Values, lon: Values, *, ellipsoid: EllipsoidLike = ..., unit: str = ...,
        radians: bool = ..., errors: Errors = ..., workers: int = ...,
    ) -> None: ...
    def __len__(self) -> int: ...
    @overload
    def nearest(  # type: ignore[overload-overlap]
        self, lat: Scalar, lon: Scalar, k: Literal[1] = ..., max_distance: Scalar = ..., *,
        unit: str = ..., radians: bool = ..., errors: Errors = ..., workers: int = ...,
    ) -> NearestResult[float, int]: ...
    @overload
    def nearest(
        self, lat: Values | None = None, lon: Values | None = None, k: int | Sequence[int] = ...,
        max_distance: Scalar = ..., *,
        unit: str = ..., radians: bool = ..., errors: Errors = ..., workers: int = ...,
    ) -> NearestResult[Array, Indices]: ...
    def within(
        self, lat: Values | None = None, lon: Values | None = None, radius: Values | None = None, *,
        unit: str = ..., radians: bool = ..., errors: Errors = ..., workers: int = ...,
    ) -> WithinResult: ...
    @overload
    def count(
        self, lat: Scalar, lon: Scalar, radius: Scalar, *,
        unit: str = ..., radians: bool = ..., errors: Errors = ..., workers: int = ...,
    ) -> int: ...
    @overload
    def count(
        self, lat: Values | None = None, lon: Values | None = None, radius: Values | None = None, *,
        unit: str = ..., radians: bool = ..., errors: Errors = ..., workers: int = ...,
    ) -> Any: ...
