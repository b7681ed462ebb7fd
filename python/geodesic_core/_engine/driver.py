"""The one driver behind every elementwise function."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any, TypeVar, cast

import numpy as np

from .._base.hints import takes_points
from .._base.masks import is_masked, with_mask
from .._base.options import resolve
from .._containers.dispatch import containers_of, rewrap
from .._containers.job import Job
from .._lazy.dispatch import lifter
from .._native.runtime.call import Call
from .._native.runtime.memo import Memo
from .._native.runtime.shortcut import Shortcut
from .intake import prepared
from .rows import Operation, Rows

F = TypeVar("F", bound=Callable[..., Any])

PAIR = ("lat1", "lon1", "lat2", "lon2")
START = ("lat", "lon", "azimuth", "distance")


def entry_point(operation: Operation, resolver: Memo[Call] = resolve) -> Callable[[F], F]:
    """Give a public function a compiled path for plain numbers, lists and buffers.

    The function's body does not run for such input, unless it is long or invalid. `Shortcut` calls
    `resolver` and the kernel of `operation` itself. So the body must do only that too: a check or
    a conversion that is added to it would be skipped by most calls.

    `Shortcut` passes values on by position. The function's parameters must therefore be the
    operation's arguments, then those of `resolver` in the same order, and then ``out``. All but the
    operation's arguments must have defaults. Any other signature raises TypeError at import.
    """

    def decorate(function: F) -> F:
        _check_parameters(function, operation.arguments, _parameters(resolver.__wrapped__))
        fast = Shortcut(takes_points(function), operation.kernel, operation.result, resolver)
        return cast(F, functools.update_wrapper(fast, function))

    return decorate


def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    """Return the names of the parameters of `function`. `inspect` would be slow to import."""
    code = function.__code__
    return code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]


def _check_parameters(
    function: Callable[..., Any], inputs: tuple[str, ...], options: tuple[str, ...]
) -> None:
    """Raise TypeError unless `function` takes `inputs`, then `options` and ``out`` by default."""
    found, wanted = _parameters(function), (*inputs, *options, "out")
    if found != wanted:
        raise TypeError(
            f"the entry point {function.__name__} takes ({', '.join(found)}), but its operation "
            f"and its resolver need ({', '.join(wanted)}), in that order"
        )
    positional = function.__code__.co_argcount
    with_defaults = (
        *found[positional - len(function.__defaults__ or ()) : positional],
        *(function.__kwdefaults__ or ()),
    )
    if with_defaults != wanted[len(inputs) :]:
        raise TypeError(
            f"the entry point {function.__name__} must have defaults for just "
            f"({', '.join(wanted[len(inputs) :])})"
        )


def solve(operation: Operation, values: tuple[Any, ...], call: Call, out: Any = None) -> Any:
    """Run `operation` on `values` for a caller inside the package, by the quick path if it can."""
    answer = operation.kernel.quick(call, values, operation.result, out)
    return apply(operation, values, call, out) if answer is None else answer


def apply(operation: Operation, values: Sequence[Any], call: Call, out: Any = None) -> Any:
    """Unwrap the arguments, solve, and wrap the result in the kind of container they came in."""
    names, fields = operation.arguments, operation.result._fields if operation.result else (None,)
    containers = containers_of(values)
    if None in containers.kinds:
        values = [*map(prepared, names, values, repeat(call))]
        containers = containers_of(values)
    if lift := lifter(names, containers.kinds, out):
        again = functools.partial(solve, operation, call=call, out=out)
        dtypes = tuple("int64" if count else "float64" for count in operation.kernel.counts)
        return operation.pack(lift(Job(again, names, fields, dtypes, call.coerce), values))

    rows, gives_columns = (
        Rows(operation, values, call),
        out is None and containers.leader is not None,
    )
    parts, absent = rows.solve(out, gives_columns)
    if gives_columns:
        return operation.pack(rewrap(parts, values, absent, fields, rows.is_nullable))
    if out is not None:
        given = out if isinstance(out, tuple) else (out,)
        return operation.pack([with_mask(part, absent) for part in given])
    return operation.pack([_scalar_if_0d(with_mask(part, absent)) for part in parts])


def _scalar_if_0d(part: Any) -> Any:
    if part.ndim:
        return part
    return np.ma.masked if is_masked(part) and part.mask else part.item()
