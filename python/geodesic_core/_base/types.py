"""Names for the types in public signatures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

if TYPE_CHECKING:
    from collections.abc import Sequence
    from decimal import Decimal
    from fractions import Fraction

    import numpy as np
    from numpy.typing import NDArray

    from .ellipsoid import Ellipsoid

Array: TypeAlias = "NDArray[np.float64]"
Indices: TypeAlias = "NDArray[np.int64]"
AnyArray: TypeAlias = "NDArray[Any]"
Scalar: TypeAlias = "float | np.floating[Any] | np.integer[Any] | Decimal | Fraction"
Numbers: TypeAlias = "Scalar | AnyArray | Sequence[Numbers | None] | memoryview"
Values: TypeAlias = "Numbers | _HasArray | _HasUfuncs"
Errors: TypeAlias = Literal["raise", "coerce"]


class _HasArray(Protocol):
    def __array__(self) -> Any: ...


class _HasUfuncs(Protocol):
    @property
    def __array_ufunc__(self) -> Any: ...


class CommonOptions(TypedDict, total=False):
    """The options of every elementwise function, less ``ellipsoid`` and ``out``."""

    unit: str
    radians: bool
    errors: Errors
    workers: int


class Options(CommonOptions, total=False):
    """The options of functions on an ellipsoid, less ``out``."""

    ellipsoid: Ellipsoid | str
