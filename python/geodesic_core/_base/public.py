"""Gives public names their public home, which is where pickles look for them."""

from __future__ import annotations

from types import FunctionType
from typing import Any


class _Home(str):
    """A class's ``__module__``: it reads as the public module, but looks up the defining one.

    A function knows its own file and globals. A class has only this name, which pickle writes down,
    and which `inspect` and `typing` look up in ``sys.modules`` to find the class's source.
    """

    defined_in: str

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.defined_in)

    def __hash__(self) -> int:
        return hash(self.defined_in)

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (str(self),)


def publish(module: str, *things: Any) -> None:
    """Make ``module`` the home of these functions and classes, and of the classes' methods."""
    for thing in things:
        if isinstance(thing, type):
            _publish_class(module, thing)
        elif callable(thing):
            thing.__module__ = module


def _publish_class(module: str, cls: type) -> None:
    if isinstance(cls.__module__, _Home):
        return
    home, members = _Home(module), dict(vars(cls))
    home.defined_in = cls.__module__
    for member in members.values():
        method = getattr(member, "__func__", member)
        if isinstance(method, FunctionType) and method.__module__ == home.defined_in:
            method.__module__ = module
    cls.__module__ = home
    if "__firstlineno__" in members:  # from Python 3.13, which drops it on that assignment
        cls.__firstlineno__ = members["__firstlineno__"]  # type: ignore[attr-defined,unused-ignore]
