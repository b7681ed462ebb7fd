import numpy as np
from numpy.typing import NDArray

from .call import Call

def first_beyond(values: NDArray[np.float64], limit: float) -> int: ...
def first_invalid(call: Call, values: NDArray[np.float64], latitude: bool) -> int: ...
def usable_rows(
    call: Call, lat: NDArray[np.float64], lon: NDArray[np.float64]
) -> NDArray[np.int64]: ...
