"""Solves the rows of arguments that are in memory, and says what is wrong if it cannot."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import repeat
from typing import Any, NamedTuple, Self

import numpy as np

from .._base.arrays import broadcast_shape, floats
from .._base.sources import Masked, Nullable
from .._base.types import AnyArray
from .._containers.dispatch import check_aligned, containers_of
from .._native.runtime.batch import Batch, Kernel
from .._native.runtime.call import Call
from .intake import as_array, as_source, unit_for, with_known_units
from .output import as_buffers
from .threads import each_piece
from .validate import check_values


class _OperationFields(NamedTuple):
    kernel: Kernel
    arguments: tuple[str, ...]
    result: Any  # a named tuple class, if the result has several parts
    refusal: str  # what is wrong with the last argument of a row that the kernel refuses
    legs: bool  # whether the kernel pairs each row with the one before


class Operation(_OperationFields):
    """A kernel, with the names of what goes in and comes out. Each argument must have a unit."""

    __slots__ = ()

    def __new__(
        cls,
        kernel: Kernel,
        arguments: tuple[str, ...],
        result: Any = None,
        refusal: str = "",
        legs: bool = False,
    ) -> Self:
        return tuple.__new__(cls, (kernel, with_known_units(arguments), result, refusal, legs))

    def pack(self, parts: Sequence[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        return self.result(*parts) if self.result else tuple(parts)


class Rows:
    """The `prepared` arguments of one call, unwrapped and broadcast."""

    def __init__(self, operation: Operation, values: Sequence[Any], call: Call) -> None:
        self._operation, self._values, self._call = operation, values, call
        names = operation.arguments
        containers = containers_of(values)
        if containers.labelled:
            check_aligned(names, values)
        sources = [*map(as_source, names, values, containers.adapters, repeat(call))]
        forms = {*map(type, sources)}
        self.is_masked, self.is_nullable = Masked in forms, Nullable in forms
        self._batch = Batch(operation.kernel, call, sources, operation.legs)
        if (shape := self._batch.shape) is None:
            shape = broadcast_shape(names, self._arrays())
            raise MemoryError(f"a result of shape {shape} does not fit in memory")
        self.shape = shape

    def solve(self, out: Any, for_columns: bool) -> tuple[Sequence[AnyArray], AnyArray | None]:
        """Return the parts of the result, which view `out` if it is given, and the absent rows.

        The absent rows are the masked, the null and the coerced. They are found only if an argument
        is masked, or if the result is `for_columns` and may have any. Otherwise they are None.
        """
        batch, coerces, buffers = self._batch, self._call.coerce, None
        if out is not None:
            buffers = (*as_buffers(out, self.shape, self._operation.kernel.counts),)
            if not coerces:
                self._run(batch.check)  # Check first, so that an error leaves `out` as it was.
        batch.write_to(buffers, self.is_masked or (for_columns and (self.is_nullable or coerces)))
        self._run(batch.solve)
        return batch.parts, batch.absent

    def _run(self, is_valid: Callable[[int, int], bool]) -> None:
        call = self._call

        def step(start: int, stop: int) -> None:
            if not is_valid(start, stop) and not call.coerce:
                self._raise_for_invalid()

        each_piece(step, self._batch.size, self._operation.kernel.piece or call.piece, call.workers)

    def _arrays(self) -> list[AnyArray]:
        named = zip(self._operation.arguments, self._values, strict=True)
        return [as_array(name, value, unit_for(name, self._call)) for name, value in named]

    def _raise_for_invalid(self) -> None:
        """Raise for the first invalid row. Native code reports only that there is one."""
        arrays, (kernel, names, _, refusal, _) = self._arrays(), self._operation
        check_values(names, arrays, kernel.latitudes[: len(names)], self._call)
        if refusal and (refused := self._refused(arrays)).any():
            row = np.unravel_index(refused.argmax(), refused.shape)
            value = np.broadcast_to(arrays[-1], refused.shape)[row]
            where = f" in row {', '.join(map(str, row))}" if row else ""
            raise ValueError(f"{names[-1]} is {value}{where}, {refusal}")

    def _refused(self, arrays: Sequence[AnyArray]) -> AnyArray:
        """Return which rows of `arrays` have no answer although nothing in them is missing."""
        parts, _ = Rows(self._operation, arrays, self._call.with_coerce(True)).solve(None, False)
        refused = np.isnan(parts[0])
        for array in arrays:
            refused = refused & ~np.isnan(floats(array))
        return np.asarray(refused)
