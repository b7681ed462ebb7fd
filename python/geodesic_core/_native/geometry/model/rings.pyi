import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call

def resolve(
    call: Call, xy: NDArray[np.float64], ends: NDArray[np.int64], roles: NDArray[np.int8]
) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
