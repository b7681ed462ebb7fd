import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call

_Array = NDArray[np.float64]

def allowed_stray(call: Call, size: float, /) -> float: ...
def spacings(
    call: Call, size: float, stray: float, lat1: _Array, lat2: _Array, east: _Array, /
) -> _Array: ...
