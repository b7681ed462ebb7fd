from collections.abc import Callable

from .._types import AnyArray, Array, Indices
from .batch import Kernel
from .figure import Settings

cartesian: Kernel

class Places:
    def __init__(self, coordinates: Array, starts: Indices, members: Indices) -> None: ...
    def settle(
        self,
        settings: Settings,
        queries: Array,
        candidates: AnyArray,
        k: int,
        reserve: Callable[[int], AnyArray],
    ) -> tuple[Indices, Array, AnyArray]: ...
