from collections.abc import Callable

from ..._base.types import AnyArray, Array, Indices
from ..runtime.batch import Kernel
from ..runtime.call import Call

cartesian: Kernel

class Places:
    def __init__(self, coordinates: Array, starts: Indices, members: Indices) -> None: ...
    def settle(
        self,
        call: Call,
        queries: Array,
        candidates: AnyArray,
        k: int,
        reserve: Callable[[int], AnyArray],
    ) -> tuple[Indices, Array, AnyArray]: ...
