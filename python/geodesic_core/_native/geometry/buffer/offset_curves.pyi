from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call
from ..model.packed import Packed
from .drawing import Drawing

def suits_offsets(call: Call, size: float, /) -> bool: ...
def draw_curves(
    call: Call,
    packed: Packed,
    distances: NDArray[np.float64],
    style: tuple[int, int, int, float],
    stage: int,
    check_size: Callable[[float], None],
) -> Drawing: ...
