from collections.abc import Callable
from typing import Any

class Forwarder:
    is_on: bool
    def __init__(
        self, quick: Callable[..., Any], original: Callable[..., Any], place: str
    ) -> None: ...
    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...
