"""Gives public names their public home, which is where pickles look for them.

`typing` looks there too for the names in a class's annotations. So a module whose public classes
have annotations does not postpone them.
"""

from _thread import allocate_lock
from types import FunctionType
from typing import Any

_LOCK = allocate_lock()


def publish(module: str, *things: Any) -> None:
    """Set ``__module__`` to `module` on the callables in `things`, and on their methods."""
    with _LOCK:  # threads may ask for a lazily loaded name at once
        for thing in filter(callable, things):
            if thing.__module__ != module:
                _move(thing, module)


def _move(thing: Any, module: str) -> None:
    for member in vars(thing).values() if isinstance(thing, type) else ():
        method = getattr(member, "__func__", member)
        if isinstance(method, FunctionType) and method.__module__ == thing.__module__:
            method.__module__ = module
    thing.__module__ = module
