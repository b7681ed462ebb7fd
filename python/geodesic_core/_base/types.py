"""Names for the types in public signatures."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray


class _HasArray(Protocol):
    def __array__(self) -> Any: ...


class _HasUfuncs(Protocol):
    @property
    def __array_ufunc__(self) -> Any: ...


if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

    Scalar: TypeAlias = float | np.floating[Any] | np.integer[Any] | Decimal | Fraction
    _Item: TypeAlias = "Numbers | None"
    _ArrayLike: TypeAlias = ArrayLike
else:  # `typing.get_type_hints` gets equivalent aliases, which need no slow imports.
    Scalar, _Item, _ArrayLike = float | numbers.Number, Any, _HasArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
AnyArray: TypeAlias = NDArray[Any]
Numbers: TypeAlias = Scalar | AnyArray | Sequence[_Item] | memoryview
Values: TypeAlias = Numbers | _HasArray | _HasUfuncs | _ArrayLike
Errors: TypeAlias = Literal["raise", "coerce"]


Edges: TypeAlias = Literal["geodesic", "planar"] | None


class QueryOptions(TypedDict, total=False):
    """The options that a query may override."""

    unit: str
    radians: bool
    errors: Errors
    workers: int


class ShapeQueryOptions(QueryOptions, total=False):
    """The options that a query of a `ShapeIndex` may override."""

    edges: Edges
