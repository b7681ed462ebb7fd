"""The arguments of a lazy call: constants, and gaps for the pieces that an engine will supply."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any


def split(values: Sequence[Any], is_lazy: Callable[[Any], object]) -> tuple[list[Any], list[Any]]:
    """A template, with ``...`` in place of each lazy value; and those values."""
    return [... if is_lazy(value) else value for value in values], [*filter(is_lazy, values)]


def filled(template: Sequence[Any], pieces: Iterable[Any]) -> list[Any]:
    """The template, with the first of the pieces in its gaps."""
    given = iter(pieces)
    return [next(given) if value is ... else value for value in template]
