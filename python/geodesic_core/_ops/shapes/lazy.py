"""Functions of geometries as steps of a Polars query or of a Dask graph."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar, cast

import numpy as np

from ..._containers.dispatch import kind_of, kinds_of, nulls_of, rewrap
from ..._containers.job import Job
from ..._lazy.dispatch import lazy_adapter, lifter
from .io.wkb_reader import BYTES

F = TypeVar("F", bound=Callable[..., Any])

_GEOMETRIES = "geometries", "a", "b"  # the arguments that hold them


def is_lazy(geometries: Any) -> bool:
    """A Dask column of Shapely's objects is not: it is computed, as it has been in each release."""
    kind = kind_of(geometries)
    if kind == "dask_frame":
        return bool(lazy_adapter("dask_geometries").holds_wkb(geometries))
    return kind == "polars_expression"


def _on_piece(
    function: Callable[..., Any],
    names: Sequence[str],
    options: Mapping[str, Any],
    values: Sequence[Any],
) -> Any:
    result = function(**dict(zip(names, values, strict=True)), **options)
    if not isinstance(result, tuple):
        return result
    parts, fields = [*map(np.asarray, result)], cast(Any, result)._fields
    return rewrap(parts, values, nulls_of(values), fields)


def lift(
    function: Callable[..., Any],
    rowwise: Mapping[str, Any],
    options: Mapping[str, Any],
    parts: Mapping[str | None, str],
) -> Sequence[Any]:
    """The lazy parts of ``function(**rowwise, **options)``, given the name and dtype of each."""
    names = tuple(rowwise)
    values = [bytes(value) if isinstance(value, BYTES) else value for value in rowwise.values()]
    for name, value in zip(names, values, strict=True):
        if name in _GEOMETRIES and not kind_of(value) and np.ndim(value):
            raise TypeError(f"beside a lazy column, {name} must be a column or a single geometry")
    job = Job(
        functools.partial(_on_piece, function, names, options),
        names,
        tuple(parts),
        tuple(parts.values()),
        options.get("errors") == "coerce",
        tuple(name for name in names if name in _GEOMETRIES),
    )
    lifted: Sequence[Any] = lifter(names, kinds_of(values), options.get("out"))(job, values)
    return lifted


def takes_lazy_columns(*names: str, gives: str) -> Callable[[F], F]:
    """For a function that works row by row on the named arguments, and ``gives`` that dtype."""

    def decorate(function: F) -> F:
        def lazily(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            options = inspect.signature(function).bind(*arguments, **keywords).arguments
            rowwise = {name: options.pop(name) for name in names}
            if any(is_lazy(rowwise[name]) for name in names if name in _GEOMETRIES):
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
