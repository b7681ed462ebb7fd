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

    def load(self) -> None:
        if not self.__dict__:  # Once it shares the module's, no use comes through `__getattr__`.
            self.__dict__ = vars(require("shapely", "shapely", "drawing a polygon or a buffer"))

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("__"):  # tools look for such names, which is no use of the module
            self.load()
        return object.__getattribute__(self, name)


shapely: Any = _Shapely()
