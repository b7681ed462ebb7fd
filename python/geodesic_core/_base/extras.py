"""Optional dependencies."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str, user: str) -> Any:
    """Import a module that an extra provides."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{user} needs {module.partition('.')[0]}: install geodesic-core with its "
            f"'{extra}' extra, as in pip install '.[{extra}]'"
        ) from error


class _Shapely:
    """Stands for that module, which it imports on first use."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # tools look for such names, which is no use of the module
            raise AttributeError(name)
        module = require("shapely", "shapely", "measuring geometries")
        self.__dict__ = vars(module)  # so that later uses do not come here
        return getattr(module, name)


shapely: Any = _Shapely()
