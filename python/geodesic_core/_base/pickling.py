"""Pickles and copies by public name and constructor arguments, for subclasses too."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import Any


def reduced(
    self: Any, base: type, arguments: tuple[Any, ...], derived: Collection[str], **options: Any
) -> tuple[Any, ...]:
    """Return the value of ``__reduce__`` for `self`, an instance of `base` or of a subclass.

    Loading calls the constructor of `base` with `arguments` and `options`, which makes the
    `derived` attributes anew. Any other attributes are stored. A subclass's own constructor is not
    called, as by default.
    """
    cls: Any = type(self)
    state = self.__getstate__()
    if cls.__getstate__ is object.__getstate__:
        attributes, slots = (
            {name: value for name, value in (part or {}).items() if name not in derived}
            for part in (state if isinstance(state, tuple) else (state, None))
        )
        state = (attributes or None, slots) if slots else attributes or None
    if cls.__module__ == base.__module__:  # The class is ours, not a user's subclass.
        return partial(cls, **options) if options else cls, arguments, state
    return _restore, (cls, base, arguments, options), state


def _restore(cls: type, base: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Make a `cls` with the constructor of its `base`. Stored pickles name this function."""
    if base.__init__ is object.__init__:
        return base.__new__(cls, *arguments, **options)
    self: Any = object.__new__(cls)
    base.__init__(self, *arguments, **options)
    return self
