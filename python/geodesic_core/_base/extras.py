"""Optional dependencies."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str, user: str) -> Any:
    """Import `module`, or raise an ImportError which says that `user` needs the named `extra`."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{user} needs {module.partition('.')[0]}: install geodesic-core with its "
            f"'{extra}' extra, as in pip install '.[{extra}]'"
        ) from error


class _Shapely:
    """A proxy for the module `shapely`, which is imported on first use."""

    def load(self) -> None:
        # Once the proxy shares the module's dictionary, look-ups skip `__getattr__`.
        if not self.__dict__:
            self.__dict__ = vars(require("shapely", "shapely", "drawing a polygon or a buffer"))

    def __getattr__(self, name: str) -> Any:
        # Tools probe for special names, which should not import Shapely.
        if not name.startswith("__"):
            self.load()
        return object.__getattribute__(self, name)


shapely: Any = _Shapely()
