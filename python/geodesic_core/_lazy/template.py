"""The arguments of a lazy call: constants, and gaps for the pieces that an engine will supply."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any


def split(values: Sequence[Any], is_lazy: Callable[[Any], object]) -> tuple[list[Any], list[Any]]:
    """Return a template of `values`, with ``...`` for each lazy one, and the lazy values."""
    return [... if is_lazy(value) else value for value in values], [*filter(is_lazy, values)]


def filled(template: Sequence[Any], pieces: Iterable[Any]) -> list[Any]:
    """Return `template` with its gaps filled from `pieces`, in order. Spare pieces are ignored."""
    given = iter(pieces)
    return [next(given) if value is ... else value for value in template]
