"""Where every argument comes in."""

from __future__ import annotations

from typing import Any

from .._base.arrays import real_array
from .._base.types import AnyArray
from .._containers import unwrap


def as_array(name: str, value: Any) -> AnyArray:
    """An array of a real dtype, masked if ``value`` is."""
    return real_array(name, unwrap(name, value))
