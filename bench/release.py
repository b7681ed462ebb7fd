"""An earlier build of the package, loaded beside this one, so that both are timed in one run."""

import importlib
import os
import sys
from functools import cache
from typing import Any

NAME = "geodesic_core"


def _take_modules() -> dict[str, Any]:
    return {name: sys.modules.pop(name) for name in [*sys.modules] if name.split(".")[0] == NAME}


@cache
def earlier() -> Any:
    """Return the package that ``pip install --target`` put in BENCH_BASELINE, or None."""
    if not (folder := os.environ.get("BENCH_BASELINE")):
        print("(BENCH_BASELINE is not set, so the rows against an earlier build are left out)\n")
        return None
    ours, finders = _take_modules(), sys.meta_path[:]
    # Drop the finder of an editable install.
    sys.meta_path[:] = [f for f in finders if isinstance(f, type)]
    sys.path.insert(0, folder)
    try:
        package = importlib.import_module(NAME)
        for name in package.__all__:
            getattr(package, name)
        return package
    finally:
        _take_modules()
        sys.modules.update(ours)
        sys.meta_path[:] = finders
        sys.path.remove(folder)
