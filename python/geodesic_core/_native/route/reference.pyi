from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.call import Call

def running_totals(values: NDArray[np.float64]) -> None: ...

class Milestones:
    def __init__(self, table: NDArray[np.float64]) -> None: ...
    def fill(
        self, call: Call, along: NDArray[np.float64], outputs: Sequence[NDArray[np.float64]]
    ) -> bool: ...
    def quick(self, call: Call, along: object, /) -> tuple[Any, Any, Any] | None: ...
