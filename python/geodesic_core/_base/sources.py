"""An argument's values, with the gaps that its container keeps apart from them."""

from __future__ import annotations

from typing import Any, NamedTuple

from .types import AnyArray


class Masked(NamedTuple):
    """The values and the mask of a masked array."""

    values: AnyArray
    mask: AnyArray | None


class Nullable(NamedTuple):
    """The values and the nulls of a column, whose result must be able to hold nulls too."""

    values: Any
    mask: AnyArray | None  # None for Arrow's numbers, which know their own nulls
