from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call

_Array = NDArray[np.float64]
_Indices = NDArray[np.int64]

ONE_WAY: int
CONVEX: int
POLAR: int
INVERTED: int
LOOPED: int
NO_SHELLS: int
GROWING_SHELLS: int
ALL_SHELLS: int

def suits_offsets(call: Call, size: float, /) -> bool: ...

class OffsetCurves:
    refused: NDArray[np.bool_]
    def __init__(
        self,
        call: Call,
        xy: _Array,
        ends: _Indices,
        roles: NDArray[np.int8],
        owners: _Indices,
        distances: _Array,
        style: tuple[int, int, int, float],
        one_way: int,
        check_size: Callable[[float], None],
    ) -> None: ...
    def curves(self) -> tuple[_Array, _Indices, _Indices, _Indices]: ...
    def only_curve(self) -> tuple[_Array, int, int] | None: ...
    def sequences(self) -> tuple[_Array, _Indices]: ...
