from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.batch import Kernel
from ..runtime.call import Call

cartesian: Kernel

class Places:
    def __init__(
        self,
        coordinates: NDArray[np.float64],
        starts: NDArray[np.int64],
        members: NDArray[np.int64],
    ) -> None: ...
    def settle(
        self,
        call: Call,
        queries: NDArray[np.float64],
        candidates: NDArray[Any],
        k: int,
        reserve: Callable[[int], NDArray[Any]],
    ) -> tuple[NDArray[np.int64], NDArray[np.float64], NDArray[Any]]: ...
