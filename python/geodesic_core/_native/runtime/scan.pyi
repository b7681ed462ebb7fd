import numpy as np
from numpy.typing import NDArray

from .call import Call

def first_beyond(values: NDArray[np.float64], limit: float) -> int: ...
def largest_valid(call: Call, latitude: bool) -> float: ...
