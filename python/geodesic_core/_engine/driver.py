"""The one driver behind every elementwise function."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from .. import _containers
from .._base.arrays import broadcast_shape
from .._base.masks import is_masked, joint_mask, with_mask
from .._base.options import resolve
from .._base.types import AnyArray
from .._native.runtime.batch import Kernel
from .._native.runtime.call import Call
from .._native.runtime.shortcut import Shortcut
from .chunks import Chunks
from .intake import as_array
from .output import as_buffers, detached
from .threads import Pieces, in_pieces, piece_rows
from .validate import check_values

F = TypeVar("F", bound=Callable[..., Any])

PAIR = ("lat1", "lon1", "lat2", "lon2")
START = ("lat", "lon", "azimuth", "distance")


class Operation(NamedTuple):
    """A kernel, with the names of what goes in and comes out."""

    kernel: Kernel
    arguments: tuple[str, ...]
    result: Any = None  # a named tuple class, if the result has several parts

    def pack(self, parts: Sequence[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        return self.result(*parts) if self.result else tuple(parts)


def entry_point(operation: Operation, resolver: Callable[..., Call] = resolve) -> Callable[[F], F]:
    """Give a public function a compiled path for plain numbers and short arrays.

    ``resolver`` is what the function passes its options to; it has the same defaults.
    """
    names = resolver.__code__.co_varnames[: resolver.__code__.co_argcount]

    @functools.lru_cache(maxsize=64, typed=True)
    def call_for(**options: Any) -> Call:
        return resolver(**options)

    def decorate(function: F) -> F:
        fast = Shortcut(function, operation.kernel, operation.result, frozenset(names), call_for)
        return cast(F, functools.update_wrapper(fast, function))

    return decorate


def apply(operation: Operation, values: tuple[Any, ...], call: Call, out: Any = None) -> Any:
    """Solve, and give the result in the kind of container that the arguments came in."""
    if out is None:
        answer = operation.kernel.quick(call, values, operation.result)
        if answer is not None:
            return answer
    if not any(map(_containers.kind_of, values)):
        return _apply_to_arrays(operation, values, call, out)

    job = _containers.Job(
        functools.partial(apply, operation, call=call, out=out),
        operation.arguments,
        operation.result._fields if operation.result else (None,),
        tuple("int64" if count else "float64" for count in operation.kernel.counts),
    )
    if lift := _containers.lifter(operation.arguments, values, out):
        return operation.pack(lift(job, values))
    _containers.check_aligned(operation.arguments, values)
    result = _apply_to_arrays(operation, values, call, out)
    if out is not None:
        return result
    nulls, parts = _containers.nulls_of(values), result if operation.result else (result,)
    named = zip(parts, job.parts, strict=True)
    return operation.pack([_containers.rewrap(part, values, nulls, name) for part, name in named])


def _apply_to_arrays(operation: Operation, values: tuple[Any, ...], call: Call, out: Any) -> Any:
    """Convert, broadcast, check and solve."""
    kernel = operation.kernel
    arrays = [as_array(*named) for named in zip(operation.arguments, values, strict=True)]
    shape = broadcast_shape(operation.arguments, arrays)
    masked = any(map(is_masked, arrays))
    if out is not None:
        return _fill_out(operation, arrays, shape, call, out)

    if not masked:
        plain = tuple(float(array) if array.ndim == 0 else array for array in arrays)
        answer = kernel.quick(call, plain, operation.result)
        if answer is not None:
            return answer
    parts: list[Any] = [np.empty(shape, np.int64 if count else float) for count in kernel.counts]
    _fill(operation, arrays, parts, call)
    parts = [with_mask(part, joint_mask(arrays, shape)) for part in parts]
    if shape == ():
        parts = [np.ma.masked if masked and part.mask else part.item() for part in parts]
    return operation.pack(parts)


def _check(operation: Operation, arrays: Sequence[AnyArray], call: Call) -> None:
    if not call.coerce:
        latitudes = operation.kernel.latitudes
        check_values(operation.arguments, arrays, latitudes, call)


def _fill_out(
    operation: Operation, arrays: list[AnyArray], shape: tuple[int, ...], call: Call, out: Any
) -> Any:
    buffers = as_buffers(out, shape, operation.kernel.counts)
    if math.prod(shape):
        _check(operation, arrays, call)  # beforehand, so that an error leaves `out` as it was
    _fill(operation, [detached(a, buffers) for a in arrays], buffers, call.with_coerce(True))
    given = out if isinstance(out, tuple) else (out,)
    return operation.pack([with_mask(part, joint_mask(arrays, shape)) for part in given])


def _fill(
    operation: Operation, inputs: Sequence[AnyArray], outputs: Sequence[AnyArray], call: Call
) -> None:
    def work(pieces: Pieces) -> Iterator[None]:
        chunks = Chunks(inputs, outputs)
        for start, stop in pieces:
            for x, y in chunks.between(start, stop):
                if not operation.kernel.batch(call, x, y):
                    _check(operation, inputs, call)
            yield

    in_pieces(work, outputs[0].size, operation.kernel.piece or piece_rows(call), call.workers)
