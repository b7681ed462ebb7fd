# Lets an elementwise function give the type of column that it was given. Only stubs import this.
#
# No library is named, since a checker takes a missing library's classes for Any, which every
# argument would then match. tests/package/test_typing.py holds each line here to its purpose.

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

from typing_extensions import TypeVar

from .types import AnyArray, Scalar, Values

_Floats_co = TypeVar("_Floats_co", covariant=True)

# What the columns of pandas, Polars and xarray have, but not NumPy's arrays or tensors, whose
# results are not of their own type.
class _Labelled(Protocol):
    def __invert__(self) -> object: ...
    @property
    def shift(self) -> object: ...

# Division names the type that holds floats: pandas' Series[float] for a Series[int]. Comparison
# rules out pint's quantities, which seem to have every attribute but compare to plain booleans.
class _Column(_Labelled, Protocol[_Floats_co]):
    def __truediv__(self, other: float, /) -> _Floats_co: ...
    def __gt__(self, other: float, /) -> _Labelled: ...
    @property
    def __array_ufunc__(self) -> Any: ...

# A column of pandas or Polars. xarray's `shift` takes no integer.
class _TableColumn(_Column[_Floats_co], Protocol[_Floats_co]):
    def shift(self, rows: int, /) -> object: ...

# mypy takes the bound for the result if the columns are of different types. This one acts as Any.
class _AnyColumn(Any, _Labelled, Protocol): ...  # type: ignore[misc]

C = TypeVar("C", bound=_AnyColumn, default=Any)

# No argument has this type, so `Rest` is never inferred, and becomes its default: `Values`.
class _Nothing: ...

# If an argument holds Any, as pandas' `frame["lat"]` does, mypy gives Any unless all the overloads
# that match have the same parameter types. `Rest` makes those of a column's overload equal the
# `Values` of the last overload, without drawing the inference of `C` away from the column.
Rest = TypeVar("Rest", bound=_Nothing, default=Values)  # type: ignore[misc]

# What may stand beside a column. With `Numbers`, which is recursive, mypy would infer `Rest`.
_Flat: TypeAlias = Scalar | AnyArray | Sequence[Scalar | None] | memoryview

Like: TypeAlias = _Column[C] | _Flat | Rest
TableLike: TypeAlias = _TableColumn[C] | _Flat | Rest
