from collections.abc import Callable

from ..._base.types import AnyArray, Array, Indices
from ..geodesy.figure import Settings
from ..runtime.batch import Kernel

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
