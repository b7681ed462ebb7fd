"""Runs a program as ``python`` would, with the switch on."""

from __future__ import annotations

import builtins
import os
import pkgutil
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader, SourcelessFileLoader
from importlib.util import find_spec, module_from_spec
from types import CodeType, ModuleType
from typing import Any, NoReturn

from . import install

_USAGE = """usage: python -m geodesic_core.compat SCRIPT [ARGUMENT ...]
       python -m geodesic_core.compat -m MODULE [ARGUMENT ...]

Runs a program with geopy, GeographicLib, pyproj's Geod and haversine sped up."""


def _refuse(reason: str) -> NoReturn:
    print(f"{_USAGE}\n\nerror: {reason}", file=sys.stderr)
    raise SystemExit(2)


def _spec_of_module(name: str) -> ModuleSpec:
    """Find a module, or the ``__main__`` of a package. This imports the packages above it."""
    try:
        spec = find_spec(name) if name and not name.startswith(".") else None
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):  # A parent package failed to import.
            raise
        spec = None
    if spec is None:
        _refuse(f"there is no module {name!r}")
    return spec if spec.submodule_search_locations is None else _spec_of_module(f"{name}.__main__")


def _from_spec(spec: Any) -> tuple[ModuleType, CodeType]:
    if (code := spec.loader.get_code(spec.name)) is None:
        _refuse(f"the module {spec.name!r} has no Python code to run")
    return module_from_spec(spec), code


def _from_path(path: str) -> tuple[ModuleType, CodeType]:
    """Read a script, or the ``__main__.py`` of a folder or a zip file, and set ``sys.path[0]``."""
    if not os.path.exists(path):
        _refuse(f"there is no file {path!r}")
    path = os.path.join(os.getcwd(), path)
    if not sys.flags.safe_path:
        del sys.path[0]  # the current folder, which -m has put there
    if (folder := pkgutil.get_importer(path)) is not None:
        sys.path.insert(0, path)
        return _from_spec(folder.find_spec("__main__") or _refuse(f"{path!r} has no __main__.py"))
    if not sys.flags.safe_path:
        sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    module = ModuleType("__main__")
    loader: Any = (SourcelessFileLoader if path.endswith(".pyc") else SourceFileLoader)(
        "__main__", path
    )
    vars(module).update(__file__=path, __cached__=None, __loader__=loader)
    if path.endswith(".pyc"):
        return module, loader.get_code("__main__")
    # Unlike `get_code`, this writes no cache file.
    return module, loader.source_to_code(loader.get_data(path), path)


def _run(arguments: list[str]) -> None:
    match arguments:
        case ["-h" | "--help"]:
            return print(_USAGE)
        case ["-m", name, *rest]:
            sys.argv[:] = "-m", *rest
            install()  # before the module's package can import a function by name
            module, code = _from_spec(spec := _spec_of_module(name))
            sys.argv[0] = str(spec.origin)
        case [joined, *rest] if joined.startswith("-m") and joined != "-m":
            return _run(["-m", joined[2:], *rest])
        case [path, *_] if not path.startswith("-"):
            sys.argv[:] = arguments
            module, code = _from_path(path)
            install()
        case _:
            _refuse("give a script, or -m and a module")
    # runpy would restore the runner as `__main__` afterwards, while threads and exit handlers still
    # need the program's module.
    vars(module).update(__name__="__main__", __builtins__=builtins, __annotations__={})
    sys.modules["__main__"] = module
    exec(code, vars(module))


if __name__ == "__main__":
    _run(sys.argv[1:])
