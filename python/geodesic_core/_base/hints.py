"""Says how to pass points to a function that takes their latitudes and longitudes apart."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from numbers import Number
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def takes_points(function: F) -> F:
    """Adds `advice` to the error of a call, such as ``distance(p, q)``, with too few arguments."""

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
            raise TypeError(f"{error}{advice(name, required, values[method:])}") from None

    return cast(F, explained)


def advice(function: str, parameters: Sequence[str], values: Sequence[Any]) -> str:
    """A sentence to follow an error, or nothing if none of the values could be a point."""
    if all(value is None or isinstance(value, Number) for value in values):
        return ""

    def call(form: str) -> str:
        letters = iter("pqrs")
        arguments = (
            form.format(next(letters)) if name.startswith("lat") else name
            for name in parameters
            if not name.startswith("lon")
        )
        return f"{function}({', '.join(arguments)})"

    lead = ". Latitudes and longitudes are separate arguments: write"
    if any(hasattr(value, "geom_type") for value in values):
        return (
            f"{lead} {call('{0}.y, {0}.x')} for Shapely points or a GeoSeries of them. "
            "geodesic_core.shapes takes any geometry"
        )
    return (
        f"{lead} {call('*{}')} for (lat, lon) tuples, "
        f"or {call('*np.transpose({})')} for lists of them and (n, 2) arrays"
    )
