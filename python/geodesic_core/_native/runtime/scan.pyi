from typing import Any

import numpy as np
from numpy.typing import NDArray

from .call import Call

def first_below(values: NDArray[np.float64], limit: float) -> int: ...
def first_beyond(array: NDArray[Any], limit: float, mask: NDArray[Any] | None = None) -> int: ...
def largest_valid(call: Call, latitude: bool) -> float: ...
