from typing import Any

from .values import Values

class ArrowArray:
    def __init__(
        self,
        layout: str,
        array: Any,
        buffers: list[Any],
        children: list[ArrowArray | None],
        width: int,
        code: int,
    ) -> None: ...
    def values(self, start: int, stop: int, whole: bool) -> Values: ...
