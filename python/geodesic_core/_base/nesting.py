"""Nested lists. One may hold itself, and a walk through all of it would then never end."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

DEEPEST = 64  # NumPy's limit on the axes of an array


def too_deep(name: str) -> ValueError:
    return ValueError(
        f"{name} is not a rectangular array: it holds itself, or is nested over {DEEPEST} deep"
    )


def types_by_depth(name: str, items: Sequence[Any]) -> Iterator[set[type]]:
    """Yield the types of the ``items``, then of what their lists and tuples hold, and so on."""
    for _ in range(DEEPEST):
        yield (types := {*map(type, items)})
        if types.isdisjoint((list, tuple)):
            return
        distinct = {id(item): item for item in items if type(item) in (list, tuple)}
        items = [*chain.from_iterable(distinct.values())]
    raise too_deep(name)


def check_depth(name: str, value: Any) -> None:
    """Refuse a list or a tuple that holds itself. Any other ``value`` passes."""
    if isinstance(value, (list, tuple)):
        for _ in types_by_depth(name, value):
            pass
