"""What the package may ask of each adapter, which is a module that is imported on first use.

The loaders in `dispatch` return the modules as these types, so mypy checks each module against its
protocol. Only type checkers import this file. A `value` is always an object of the adapter's
library, whose own types are not known here.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from .._base.types import AnyArray
from .._native.geometry.io.values import Values
from .job import Job


class ColumnAdapter(Protocol):
    """Reads and makes the columns in memory of one library."""

    HAS_NULLS: bool  # whether a result can hold nulls even if no argument could

    def source(self, value: Any, /) -> Any:
        """Return the numbers of `value` without a copy, or None if they need converting."""

    def to_numpy(self, name: str, value: Any, /) -> Any:
        """Return the numbers of `value`, with NaN for nulls. Errors call the argument `name`."""

    def nulls(self, value: Any, /) -> AnyArray | None:
        """Return where `value` is null, or None if it needs no mask of nulls."""

    def columns(self, value: Any, /) -> list[Any] | None:
        """Return the columns that `value` is made of, or None if it cannot be taken apart."""

    def codes(self, value: Any, /) -> AnyArray | None:
        """Return integers that change where `value` does, and are -1 at nulls; or else None."""

    def wrap(
        self, part: AnyArray, nulls: AnyArray | None, like: Sequence[Any], name: str | None, /
    ) -> Any:
        """Return `part` as a column called `name`, which resembles the arguments `like`."""


class LabelAdapter(Protocol):
    """Compares the labels that the objects of one library carry."""

    def check_aligned(self, values: Mapping[str, Any], /) -> None:
        """Raise ValueError if the labels of `values`, which are keyed by name, differ."""


class Lifter(Protocol):
    """Hands a job to a library that calls it on pieces of its own choosing."""

    def lift(self, job: Job, values: Sequence[Any], /) -> Sequence[Any]:
        """Return each part of the result of `job` on `values`, in the library's container."""


# Each protocol below has one module, whose functions say what they do.


class ArrowAdapter(ColumnAdapter, Protocol):
    def check_not_periods(self, name: str, kind: Any, /) -> None: ...
    def as_arrow(self, part: AnyArray, nulls: AnyArray | None, /) -> Any: ...


class PandasAdapter(ColumnAdapter, LabelAdapter, Protocol):
    def wrap_arrow(self, array: Any, model: Any, /) -> Any: ...
    def wrap_columns(self, arrays: Sequence[Any], model: Any, /) -> Any: ...


class PolarsAdapter(ColumnAdapter, Protocol):
    def wrap_wkb(self, values: AnyArray, metadata: bytes | None, /) -> Any: ...


class XarrayAdapter(LabelAdapter, Lifter, Protocol):
    def broadcast(self, values: Sequence[Any], keeps_last: bool, /) -> list[Any]: ...
    def without_last_axis(self, model: Any, values: Any, /) -> Any: ...


class ArrowGeometries(Protocol):
    """The instances of `geoarrow.ArrowColumn`."""

    given: Any
    shape: tuple[int, ...]
    metadata: bytes
    storage: Any
    is_geoarrow: bool
    is_wkb: bool
    guesses_z: bool

    def values(self, start: int, stop: int, whole: bool, /) -> Values: ...
    def nulls(self) -> AnyArray | None: ...


class GeoArrowAdapter(Protocol):
    def ArrowColumn(self, name: str, given: Any, /) -> ArrowGeometries: ...
    def metadata_of(self, container: Any, /) -> bytes: ...
    def merged_metadata(self, sources: Sequence[bytes], /) -> bytes: ...
    def wrap_wkb(
        self, values: AnyArray, metadata: bytes | None, model: Any, storage: Any, /
    ) -> Any: ...
