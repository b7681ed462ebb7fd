from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call
from .packed import Packed

LEAVES_THE_MAP: int
AT_A_POLE: int
COARSE: int

class Dense(Packed):
    laps: NDArray[np.int32]
    north: NDArray[np.bool_]
    def __init__(
        self,
        call: Call,
        given: Packed,
        spacings: NDArray[np.float64],
        check_size: Callable[[float], None],
    ) -> None: ...
    def unfinished(self, given: Packed, /) -> list[tuple[int, int, int, int]]: ...
