from collections.abc import Callable, Sequence
from typing import Any

from .._types import Array
from .figure import Settings

class Kernel:
    @property
    def latitudes(self) -> tuple[bool, ...]: ...
    @property
    def counts(self) -> tuple[bool, ...]: ...
    def quick(self, settings: Settings, arguments: tuple[Any, ...], result: type | None) -> Any: ...
    def batch(
        self, settings: Settings, inputs: Sequence[Array], outputs: Sequence[Array]
    ) -> bool: ...

def shortcut(
    function: Callable[..., Any], kernel: Kernel, defaults: Settings, result: type | None
) -> Callable[..., Any]: ...
def first_beyond(values: Array, limit: float) -> int: ...
