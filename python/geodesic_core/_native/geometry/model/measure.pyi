import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call
from .packed import Packed

def measure_batch(
    call: Call, packed: Packed, area: bool, totals: NDArray[np.float64], start: int, /
) -> int: ...
