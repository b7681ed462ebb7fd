"""Functions of geometries as steps of a Polars query or of a Dask graph."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from ..._base.extras import shapely
from ..._containers.dispatch import is_expression, kind_of, polars_adapter
from ..._lazy.dispatch import dask_geometries_adapter
from ..lifting import lift_call
from .io.wkb_reader import BYTES

F = TypeVar("F", bound=Callable[..., Any])

# the names of the arguments that hold geometries
_GEOMETRIES = "geometries", "a", "b", "line", "other"


def is_lazy(geometries: Any) -> bool:
    """Return whether `geometries` is a Polars expression or a Dask column of WKB.

    A Dask column of Shapely's objects is computed instead, as it has been in each release.
    """
    kind = kind_of(geometries)
    if kind == "dask_frame":
        return bool(dask_geometries_adapter().holds_wkb(geometries))
    return kind == "polars_expression"


def lift(
    function: Callable[..., Any],
    rowwise: Mapping[str, Any],
    options: Mapping[str, Any],
    parts: Mapping[str | None, str],
) -> Sequence[Any]:
    """Return the lazy parts that `lift_call` gives, where some of `rowwise` are geometries."""
    geometries = tuple(name for name in rowwise if name in _GEOMETRIES)
    values = {name: bytes(x) if isinstance(x, BYTES) else x for name, x in rowwise.items()}
    for name in geometries:
        value = values[name]
        if isinstance(value, (list, tuple)) or (not kind_of(value) and np.ndim(value)):
            raise TypeError(f"beside a lazy column, {name} must be a column or a single geometry")
    # Make one geometry a column, so that the result is a column.
    if not any(kind_of(values[name]) for name in geometries):
        first = values[geometries[0]]
        value = first if isinstance(first, bytes) else shapely.to_wkb(first, include_srid=True)
        values[geometries[0]] = polars_adapter().wrap_wkb(np.array([value], object), None)
    return lift_call(function, values, options, parts, geometries)


def takes_lazy_columns(*names: str, gives: str) -> Callable[[F], F]:
    """Let a function take lazy columns for the arguments `names`, on which it works row by row.

    `gives` is the dtype of its result.
    """

    def decorate(function: F) -> F:
        def lazily(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            options = inspect.signature(function).bind(*arguments, **keywords).arguments
            rowwise = {name: options.pop(name) for name in names}
            if is_expression(*rowwise.values()) or any(
                is_lazy(rowwise[name]) for name in names if name in _GEOMETRIES
            ):
                return lift(wrapper, rowwise, options, {None: gives})[0]
            return function(*arguments, **keywords)

        @functools.wraps(function)
        def wrapper(*arguments: Any, **keywords: Any) -> Any:
            for value in (*arguments, *keywords.values()) if keywords else arguments:
                if kind_of(value) in ("dask_frame", "polars_expression"):
                    return lazily(arguments, keywords)
            return function(*arguments, **keywords)

        return cast(F, wrapper)

    return decorate
