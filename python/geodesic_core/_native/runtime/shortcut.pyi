from collections.abc import Callable
from typing import Any

from ..geodesy.figure import Settings
from .batch import Kernel

class Shortcut:
    def __init__(
        self,
        function: Callable[..., Any],
        kernel: Kernel,
        result: type | None,
        options: frozenset[str],
        settings_for: Callable[..., Settings],
    ) -> None: ...
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...
