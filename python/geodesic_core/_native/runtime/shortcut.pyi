from collections.abc import Callable
from typing import Any

from .batch import Kernel
from .call import Call
from .memo import Memo

class Shortcut:
    def __init__(
        self,
        function: Callable[..., Any],
        kernel: Kernel,
        result: type | None,
        call_for: Memo[Call],
    ) -> None: ...
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...
