"""Says how to pass points to a function that takes their latitudes and longitudes apart."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import numpy as np

F = TypeVar("F", bound=Callable[..., Any])


def takes_points(function: F) -> F:
    """Make `function` add `advice` to its error for too few arguments, as in ``distance(p, q)``."""

    @functools.wraps(function)
    def explained(*values: Any, **options: Any) -> Any:
        try:
            return function(*values, **options)
        except TypeError as error:
            never_entered = error.__traceback__ is not None and error.__traceback__.tb_next is None
            code = function.__code__
            names = code.co_varnames[: code.co_argcount]
            if not (never_entered and len(values) < len(names) and " missing " in str(error)):
                raise
            method = names[0] == "self"
            required = names[method : len(names) - len(function.__defaults__ or ())]
            name = function.__qualname__.removesuffix(".__init__").rpartition(".")[2]
            raise TypeError(
                f"{error}{advice(name, required, next(iter(values[method:]), None))}"
            ) from None

    return cast(F, explained)


def _holds_pairs(value: Any) -> bool:
    if isinstance(value, (list, tuple)):
        nested = value and isinstance(value[0], (list, tuple))
        return len(value[0] if nested else value) == 2
    return getattr(value, "shape", ())[-1:] == (2,)


def advice(function: str, parameters: Sequence[str], first: Any) -> str:
    """Return a sentence on how to call `function`, to follow the message of an error.

    The sentence is empty if `first`, the call's first argument, could hold no points.
    """

    def call(form: str) -> str:
        letters = iter("pqrs")
        arguments = (
            form.format(next(letters)) if name.startswith("lat") else name
            for name in parameters
            if not name.startswith("lon")
        )
        return f"{function}({', '.join(arguments)})"

    lead = ". Latitudes and longitudes are separate arguments"
    if hasattr(first, "geom_type"):
        if function == "Route" and not all(
            kind == "Point" for kind in np.ravel(first.geom_type)[:1]
        ):
            return (
                f"{lead}. For Shapely's lines, use line_interpolate_point, line_locate_point and "
                "substring in geodesic_core.shapes, or write Route(*line.xy[::-1])"
            )
        if not all(kind == "Point" for kind in np.ravel(first.geom_type)[:1]):
            return f"{lead}. For lines and polygons, use geodesic_core.shapes"
        form = "{0}.geometry.y, {0}.geometry.x" if hasattr(first, "columns") else "{0}.y, {0}.x"
        return f"{lead}: write {call(form)} for Shapely points"
    if hasattr(first, "columns"):
        return f"{lead}: write " + call("{0}['lat'], {0}['lon']") + " for a table's columns"
    if not _holds_pairs(first):
        return ""
    return (
        f"{lead}: write {call('*{}')} for (lat, lon) tuples, "
        f"or {call('*np.transpose({})')} for lists of them and (n, 2) arrays"
    )
