"""The one driver behind every elementwise function."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from .._base.arrays import broadcast_shape, floats
from .._base.hints import takes_points
from .._base.masks import is_masked, joint_mask, with_mask
from .._base.options import resolve
from .._base.types import AnyArray
from .._containers.dispatch import check_aligned, kinds_of, nulls_of, rewrap, sole_adapter
from .._containers.job import Job
from .._lazy.dispatch import lifter
from .._native.runtime.batch import Kernel
from .._native.runtime.call import Call
from .._native.runtime.memo import Memo
from .._native.runtime.shortcut import Shortcut
from .chunks import Chunks
from .intake import as_array, prepared, unit_for
from .output import as_buffers, detached
from .threads import Pieces, in_pieces
from .validate import absent_rows, check_values

F = TypeVar("F", bound=Callable[..., Any])

PAIR = ("lat1", "lon1", "lat2", "lon2")
START = ("lat", "lon", "azimuth", "distance")


class Operation(NamedTuple):
    """A kernel, with the names of what goes in and comes out."""

    kernel: Kernel
    arguments: tuple[str, ...]
    result: Any = None  # a named tuple class, if the result has several parts
    refusal: str = ""  # if its kernel refuses some rows, what is wrong with their last argument

    def pack(self, parts: Sequence[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        return self.result(*parts) if self.result else tuple(parts)


def entry_point(operation: Operation, resolver: Memo[Call] = resolve) -> Callable[[F], F]:
    """Give a public function a compiled path for plain numbers, lists and buffers.

    ``resolver`` is what the function passes its options to; it has the same defaults.
    """

    def decorate(function: F) -> F:
        fast = Shortcut(takes_points(function), operation.kernel, operation.result, resolver)
        return cast(F, functools.update_wrapper(fast, function))

    return decorate


def apply(operation: Operation, values: tuple[Any, ...], call: Call, out: Any = None) -> Any:
    """Solve, and give the result in the kind of container that the arguments came in."""
    answer = operation.kernel.quick(call, values, operation.result, out)
    if answer is not None:
        return answer
    fields = operation.result._fields if operation.result else (None,)
    if out is None and (sole := sole_adapter(*map(type, values))):
        library, model = sole[0], values[sole[1]]
        arrays = library.plain(values, model)
        if arrays and (answer := operation.kernel.quick(call, arrays, None)) is not None:
            if type(answer) is not tuple:
                return library.wrap(answer, None, (model,), None)
            return operation.pack(
                [library.wrap(part, None, (model,), fields[i]) for i, part in enumerate(answer)]
            )

    names = operation.arguments
    values = tuple([prepared(name, values[i], call) for i, name in enumerate(names)])
    kinds = kinds_of(values)
    if not any(kinds):
        parts = _solve(operation, values, call, out)
        return operation.pack(parts if out is not None else [*map(_scalar_if_0d, parts)])

    if lift := lifter(names, kinds, out):
        again = functools.partial(apply, operation, call=call, out=out)
        dtypes = tuple("int64" if count else "float64" for count in operation.kernel.counts)
        return operation.pack(lift(Job(again, names, fields, dtypes, call.coerce), values))
    check_aligned(names, values)
    parts = _solve(operation, values, call, out, nullable=True)
    if out is None:
        nulls = nulls_of(values)
        parts = [rewrap(part, values, nulls, fields[i]) for i, part in enumerate(parts)]
    return operation.pack(parts)


def _scalar_if_0d(part: Any) -> Any:
    if part.ndim:
        return part
    return np.ma.masked if is_masked(part) and part.mask else part.item()


def _solve(
    operation: Operation, values: tuple[Any, ...], call: Call, out: Any, nullable: bool = False
) -> list[Any]:
    """Convert, broadcast, check and solve. Gives the parts of the result, masked if need be."""
    kernel, names = operation.kernel, operation.arguments
    arrays = [as_array(name, values[i], unit_for(name, call)) for i, name in enumerate(names)]
    plain = tuple([a if a.ndim or is_masked(a) else float(a) for a in arrays])
    if (answer := kernel.quick(call, plain, None, out)) is not None:
        found = answer if type(answer) is tuple else [answer]
        return [*(map(np.asarray, found) if out is None else found)]
    shape = broadcast_shape(names, arrays)
    if out is not None:
        return _fill_out(operation, arrays, shape, call, out)
    parts = [np.empty(shape, np.int64 if count else float) for count in kernel.counts]
    if _fill(operation, arrays, parts, call):
        mask = joint_mask(arrays, shape)
    else:
        mask = _absent(operation, arrays, shape, call, nullable)
    return [with_mask(part, mask) for part in parts]


def _check(operation: Operation, arrays: Sequence[AnyArray], call: Call) -> None:
    if not call.coerce:
        latitudes = operation.kernel.latitudes
        check_values(operation.arguments, arrays, latitudes, call)
        if operation.refusal and (refused := _refused(operation, arrays, call)).any():
            row = np.unravel_index(refused.argmax(), refused.shape)
            value = np.broadcast_to(arrays[-1], refused.shape)[row]
            where = f" in row {', '.join(map(str, row))}" if row else ""
            raise ValueError(f"{operation.arguments[-1]} is {value}{where}, {operation.refusal}")


def _refused(operation: Operation, arrays: Sequence[AnyArray], call: Call) -> AnyArray:
    """The rows that have no answer although nothing in them is missing."""
    parts = np.empty((len(operation.kernel.counts), *np.broadcast(*arrays).shape))
    _fill(operation, arrays, [parts[i, ...] for i in range(len(parts))], call.with_coerce(True))
    refused: AnyArray = np.isnan(parts[0, ...])
    for array in arrays:
        refused = refused & ~np.isnan(floats(array))
    return np.asarray(refused)


def _absent(
    operation: Operation,
    arrays: Sequence[AnyArray],
    shape: tuple[int, ...],
    call: Call,
    nullable: bool,
) -> AnyArray | None:
    mask = absent_rows(arrays, operation.kernel.latitudes, call, shape, nullable)
    if operation.refusal and call.coerce and (nullable or mask is not None):
        return _refused(operation, arrays, call) | (False if mask is None else mask)
    return mask


def _fill_out(
    operation: Operation, arrays: list[AnyArray], shape: tuple[int, ...], call: Call, out: Any
) -> list[Any]:
    buffers = as_buffers(out, shape, operation.kernel.counts)
    if math.prod(shape):
        _check(operation, arrays, call)  # beforehand, so that an error leaves `out` as it was
    mask = _absent(operation, arrays, shape, call, False)
    _fill(operation, [detached(a, buffers) for a in arrays], buffers, call.with_coerce(True))
    given = out if isinstance(out, tuple) else (out,)
    return [with_mask(part, mask) for part in given]


def _fill(
    operation: Operation, inputs: Sequence[AnyArray], outputs: Sequence[AnyArray], call: Call
) -> bool:
    """Returns whether every row was valid."""
    valid = True

    def work(pieces: Pieces) -> Iterator[None]:
        nonlocal valid
        chunks = Chunks(inputs, outputs)
        for start, stop in pieces:
            for x, y in chunks.between(start, stop):
                if not operation.kernel.batch(call, x, y):
                    valid = False
                    _check(operation, inputs, call)
            yield

    in_pieces(work, outputs[0].size, operation.kernel.piece or call.piece, call.workers)
    return valid
