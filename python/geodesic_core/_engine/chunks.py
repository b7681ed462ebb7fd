"""Walks broadcast arrays as float64 chunks, so that no cast or broadcast is ever stored whole."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal

import numpy as np

from .._base.masks import mask_of
from .._base.types import AnyArray, Array

_BUFFER_ROWS = 16384  # a few such columns stay in the second-level cache


class Chunks:
    """One thread's view of some inputs and outputs. Masked inputs read as NaN."""

    def __init__(
        self,
        inputs: Sequence[AnyArray],
        outputs: Sequence[AnyArray] = (),
        order: Literal["C", "K"] = "K",
    ) -> None:
        masks = {i: mask for i, array in enumerate(inputs) if (mask := mask_of(array)) is not None}
        self._inputs, self._columns, self._masked = (
            len(inputs),
            len(inputs) + len(outputs),
            [*masks],
        )
        flags: list[Any] = [
            *[["readonly", "aligned"]] * len(inputs),
            *[["writeonly", "aligned"]] * len(outputs),
            *[["readonly"]] * len(masks),
        ]
        self._iterator: Any = np.nditer(
            [np.asarray(array) for array in (*inputs, *outputs, *masks.values())],
            ["external_loop", "buffered", "grow_inner", "ranged", "delay_bufalloc", "zerosize_ok"],
            flags,
            [np.float64] * self._columns + [np.bool_] * len(masks),
            order=order,
            casting="unsafe",
            buffersize=_BUFFER_ROWS,
        )

    def between(self, start: int, stop: int) -> Iterator[tuple[list[Array], Sequence[Array]]]:
        """Yield the input and output columns of those rows. Outputs are stored on advancing."""
        self._iterator.iterrange = (start, stop)
        for chunk in self._iterator:
            columns: Any = chunk if isinstance(chunk, tuple) else (chunk,)
            inputs = list(columns[: self._inputs])
            for i, mask in zip(self._masked, columns[self._columns :], strict=True):
                inputs[i] = np.where(mask, np.nan, inputs[i])
            yield inputs, columns[self._inputs : self._columns]
