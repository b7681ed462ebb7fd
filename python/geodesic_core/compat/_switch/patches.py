"""Puts quick functions into the peers, and takes them out again."""

from __future__ import annotations

import functools
import inspect
import threading
import warnings
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any, NamedTuple

from ..._native.compat.forwarder import Forwarder
from . import geographiclib, geopy, haversine, pyproj
from .shared import Patch

_PEERS = {
    "geographiclib": geographiclib.patches,
    "geopy": geopy.patches,
    "haversine": haversine.patches,
    "pyproj": pyproj.patches,
}


class _Replacement(NamedTuple):
    owner: Any  # a class or a module
    name: str
    original: Any
    forwarder: Forwarder


_lock = threading.RLock()
_installed: dict[str, list[_Replacement]] = {}


def _parameters_of(function: Any) -> str:
    """Return the names of the parameters, with their defaults and without their types."""
    shown = []
    for parameter in inspect.signature(function).parameters.values():
        # An enumeration's member is shown by its value.
        default = getattr(parameter.default, "value", parameter.default)
        shown.append(str(parameter.replace(annotation=parameter.empty, default=default)))
    return ", ".join(shown)


def _replacement(library: str, patch: Patch) -> _Replacement:
    """Prepare one patch. Raises ValueError if the peer's function is not as it expects."""
    module, _, path = patch.place.partition(":")
    parent, _, name = path.rpartition(".")
    owner = resolve_name(f"{module}:{parent}")
    original = vars(owner).get(name)
    is_own = inspect.isfunction(original) and original.__globals__["__package__"] == library
    if not is_own:
        raise ValueError(f"{path} is missing, or has been replaced")
    if (found := _parameters_of(original)) != patch.parameters:
        raise ValueError(f"{path} takes ({found}), and not ({patch.parameters})")
    forwarder = Forwarder(patch.quick, original, patch.place)
    functools.update_wrapper(forwarder, original)
    forwarder.__module__ = module  # where cloudpickle will look for it
    return _Replacement(owner, name, original, forwarder)


def _is_installed(library: str) -> bool:
    """Return whether a package is called `library`. A program's own ``haversine.py`` is not one."""
    spec = find_spec(library)
    return spec is not None and spec.submodule_search_locations is not None and spec.has_location


def install() -> list[str]:
    # Peers are imported outside the lock, since a thread that holds an import's lock may call this.
    for library, patches in _PEERS.items():
        try:
            wanted = patches() if library not in _installed and _is_installed(library) else []
            with _lock:
                if wanted and library not in _installed:
                    _installed[library] = [_replacement(library, patch) for patch in wanted]
                    for owner, name, _, forwarder in _installed[library]:
                        setattr(owner, name, forwarder)
        except Exception as error:  # even a peer that cannot be imported must not stop the program
            warnings.warn(f"{library} is not as expected, and stays slow: {error}", stacklevel=3)
    return [library for library in _PEERS if library in _installed]


def uninstall() -> None:
    with _lock:
        while _installed:
            for owner, name, original, forwarder in _installed.popitem()[1]:
                # The program may still hold the forwarder, or have wrapped it.
                forwarder.is_on = False
                if vars(owner).get(name) is forwarder:
                    setattr(owner, name, original)
