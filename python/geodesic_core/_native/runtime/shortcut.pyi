from collections.abc import Callable
from typing import Any

from .batch import Kernel
from .call import Call

class Shortcut:
    def __init__(
        self,
        function: Callable[..., Any],
        kernel: Kernel,
        result: type | None,
        options: frozenset[str],
        call_for: Callable[..., Call],
    ) -> None: ...
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...
