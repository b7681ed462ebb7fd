"""Gives results back in the kind of container that the arguments came in.

A library is only looked for if the caller has imported it. `protocols` says what the adapter for
each library offers. `_lazy` has the adapters for Dask and for Polars' expressions.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from .._base.extras import require
from .._base.types import AnyArray

if TYPE_CHECKING:
    from .protocols import (
        ArrowAdapter,
        ColumnAdapter,
        GeoArrowAdapter,
        LabelAdapter,
        PandasAdapter,
        PolarsAdapter,
        XarrayAdapter,
    )

Kinds = tuple[str | None, ...]

# The library's module, its classes, and our adapter. An earlier row decides the result's kind.
_KINDS = (
    ("xarray", ("DataArray", "Variable"), "xarray"),
    ("dask.dataframe", ("Series",), "dask_frame"),
    ("dask.array", ("Array",), "dask_array"),
    ("dask.dataframe.dask_expr", ("Scalar",), "dask_array"),
    ("polars", ("Expr",), "polars_expression"),
    ("pandas", ("Series", "DataFrame", "Index"), "pandas"),
    ("pandas.api.extensions", ("ExtensionArray",), "pandas"),
    ("polars", ("Series",), "polars"),
    ("pyarrow", ("ChunkedArray", "Array", "Scalar"), "arrow"),
)
_TABLES = (
    ("pandas", ("DataFrame", "MultiIndex", "Series"), "pandas"),
    ("polars", ("DataFrame", "Series"), "polars"),
    ("pyarrow", ("Table", "RecordBatch", "ChunkedArray", "Array"), "arrow"),
)


def _classes(library: Any, names: Any) -> tuple[Any, ...]:
    module = sys.modules.get(library)
    return tuple(getattr(module, name, ()) for name in names) if module else ()


def kind_of(value: object) -> str | None:
    """Return the name of the adapter for `value`, or None if it needs none."""
    cls: Any = type(value)
    return _kind_of_class(cls)


def kinds_of(values: Sequence[object]) -> Kinds:
    return _kinds_of_classes(*map(type, values))


@lru_cache(maxsize=256)
def _kinds_of_classes(*classes: Any) -> Kinds:
    return tuple(map(_kind_of_class, classes))


@lru_cache(maxsize=256)
def leading_kind(kinds: Kinds, among: frozenset[str] | None = None) -> str | None:
    """Return which of `kinds` decides the result's container.

    Only those `among` count, if given.
    """
    return next((k for _, _, k in _KINDS if k in kinds and (among is None or k in among)), None)


@lru_cache(maxsize=256)  # a library is loaded by the time that one of its objects exists
def _kind_of_class(cls: type) -> str | None:
    return next((kind for *home, kind in _KINDS if issubclass(cls, _classes(*home))), None)


# Each adapter imports its library, so it is loaded only for one of that library's objects.


@cache
def arrow_adapter() -> ArrowAdapter:
    from . import arrow

    return arrow


@cache
def geoarrow_adapter() -> GeoArrowAdapter:
    require("pyarrow", "arrow", "reading a column of geometries in Arrow's memory")
    from . import geoarrow

    return geoarrow


@cache
def pandas_adapter() -> PandasAdapter:
    from . import pandas

    return pandas


@cache
def polars_adapter() -> PolarsAdapter:
    from . import polars

    return polars


@cache
def xarray_adapter() -> XarrayAdapter:
    from . import xarray

    return xarray


_COLUMN_ADAPTERS: dict[str, Callable[[], ColumnAdapter]] = {
    "arrow": arrow_adapter,
    "pandas": pandas_adapter,
    "polars": polars_adapter,
}
_LABEL_ADAPTERS: dict[str, Callable[[], LabelAdapter]] = {
    "pandas": pandas_adapter,
    "xarray": xarray_adapter,
}
COLUMNS = frozenset(_COLUMN_ADAPTERS)


@cache
def column_adapter(kind: str) -> ColumnAdapter:
    """Return the adapter for `kind`, which is one of `COLUMNS`."""
    return _COLUMN_ADAPTERS[kind]()


def unwrap(name: str, value: Any) -> Any:
    """Return the array in the container `value`, computed if need be, with NaN for nulls.

    A value that is in no container is returned as given.
    """
    kind = kind_of(value)
    if kind in COLUMNS:
        return column_adapter(kind).to_numpy(name, value)
    if kind == "polars_expression":
        raise TypeError(f"{name} is a Polars expression, but this function needs its values")
    return value.data if kind == "xarray" else value.compute() if kind else value


def is_dask(value: Any) -> bool:
    """Return whether `value` is a collection of Dask's, or an xarray object that wraps one."""
    kind = kind_of(value)
    return is_dask(value.data) if kind == "xarray" else kind in ("dask_array", "dask_frame")


def is_expression(*values: Any) -> bool:
    return "polars_expression" in map(kind_of, values)


def is_dask_table(value: Any) -> bool:
    return isinstance(value, _classes("dask.dataframe", ("Series", "DataFrame")))


def columns_of(value: Any) -> list[Any] | None:
    """Return the columns of a table or the fields of a column of structs, or else None."""
    for library, classes, kind in _TABLES:
        if isinstance(value, _classes(library, classes)):
            return column_adapter(kind).columns(value)
    return None


def codes_of(value: Any) -> AnyArray | None:
    """Return integers that change where the column `value` does, and are -1 where it is null.

    The result is None if `value` is no column, or its adapter cannot code it.
    """
    kind = kind_of(value)
    return column_adapter(kind).codes(value) if kind in COLUMNS else None


def loaded(values: Sequence[Any]) -> list[Any]:
    """Return `values` with Dask's frames computed, for functions that need them whole."""
    return [value.compute() if is_dask_table(value) else value for value in values]


class Containers(NamedTuple):
    """The kinds and the adapters of a call's arguments, which depend only on their classes."""

    kinds: Kinds
    adapters: tuple[ColumnAdapter | None, ...]  # None for an argument that is no column in memory
    # Each adapter that must compare labels, with the positions of its arguments.
    labelled: list[tuple[LabelAdapter, list[int]]]
    leader: ColumnAdapter | None  # the adapter that wraps the result as a column, or None
    models: list[int]  # the positions of the leader's arguments


def containers_of(values: Sequence[object]) -> Containers:
    return _containers_of_classes(*map(type, values))


@lru_cache(maxsize=256)
def _containers_of_classes(*classes: Any) -> Containers:
    kinds = _kinds_of_classes(*classes)
    places = {kind: [i for i, each in enumerate(kinds) if each == kind] for kind in kinds}
    repeated = [kind for kind in _LABEL_ADAPTERS if kinds.count(kind) > 1]
    leader = leading_kind(kinds, COLUMNS)
    return Containers(
        kinds,
        tuple(column_adapter(kind) if kind in COLUMNS else None for kind in kinds),
        [(_LABEL_ADAPTERS[kind](), places[kind]) for kind in repeated],
        column_adapter(leader) if leader else None,
        places[leader] if leader else [],
    )


def check_aligned(names: Sequence[str], values: Sequence[Any]) -> None:
    """Refuse to pair up labelled arguments whose labels differ."""
    for library, places in containers_of(values).labelled:
        library.check_aligned({names[i]: values[i] for i in places})


def broadcast_by_name(values: Sequence[Any], keeps_last: bool = False) -> list[Any]:
    """Return `values`, with those of xarray broadcast together by the names of their dimensions.

    With `keeps_last`, those must all end in one dimension, which stays last.
    """
    result = [*values]
    places = [i for i, kind in enumerate(kinds_of(values)) if kind == "xarray"]
    if len({values[i].dims for i in places} - {()}) > 1:
        labelled = xarray_adapter().broadcast([values[i] for i in places], keeps_last)
        for i, array in zip(places, labelled, strict=True):
            result[i] = array
    return result


def nulls_of(values: Sequence[Any]) -> AnyArray | None:
    """Return where any column among `values` is null, or None if none has a mask of nulls."""
    found = None
    for i, kind in enumerate(kinds_of(values)):
        if kind in COLUMNS and (mask := column_adapter(kind).nulls(values[i])) is not None:
            found = mask if found is None else found | mask
    return found


def is_column(value: Any) -> bool:
    return kind_of(value) in COLUMNS


def holds_columns(values: Sequence[Any]) -> bool:
    return any(map(is_column, values))


def is_in_arrow(value: Any) -> bool:
    """Return whether `value` keeps its items in Arrow's memory, and not as Python's objects."""
    kind = kind_of(value)
    if kind == "pandas":
        return value.ndim == 1 and hasattr(value.dtype, "pyarrow_dtype")
    if kind == "polars" or isinstance(value, _classes("polars", ("DataFrame",))):
        return sys.modules["polars"].Object not in ([value.dtype] if kind else value.dtypes)
    capsule = hasattr(value, "__arrow_c_array__") or hasattr(value, "__arrow_c_stream__")
    return kind == "arrow" if kind else capsule  # xarray offers capsules, but holds objects


def rewrap(
    parts: Sequence[AnyArray],
    values: Sequence[Any],
    absent: AnyArray | None = None,
    names: Sequence[str | None] = (None,),
    is_nullable: bool = True,
) -> list[Any]:
    """Return each of `parts` as the kind of column that leads among `values`, if any does.

    The `absent` rows are null. In pandas they are only NaN, unless `is_nullable` says that an
    argument can hold nulls.
    """
    *_, library, places = containers_of(values)
    if library is None:
        return [*parts]
    like = [values[i] for i in places]
    nulls = absent if is_nullable or library.HAS_NULLS else None
    return [library.wrap(part, nulls, like, names[i]) for i, part in enumerate(parts)]


def check_column(part: AnyArray, library: str) -> None:
    if part.ndim != 1:
        raise ValueError(
            f"a result of shape {part.shape} does not fit a {library} column; pass NumPy arrays"
        )
