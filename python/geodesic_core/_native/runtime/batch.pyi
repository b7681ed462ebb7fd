from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .call import Call

class Kernel:
    @property
    def piece(self) -> int: ...
    @property
    def latitudes(self) -> tuple[bool, ...]: ...
    @property
    def counts(self) -> tuple[bool, ...]: ...
    def quick(
        self, call: Call, arguments: tuple[Any, ...], result: type | None, out: Any = None, /
    ) -> Any: ...
    def batch(
        self,
        call: Call,
        inputs: Sequence[NDArray[np.float64]],
        outputs: Sequence[NDArray[np.float64]],
    ) -> bool: ...
    def settled(self, call: Call, columns: NDArray[np.float64]) -> int: ...
