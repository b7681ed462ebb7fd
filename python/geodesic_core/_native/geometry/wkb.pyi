import numpy as np
from numpy.typing import NDArray

def read_wkb(
    data: bytes, least: int
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int8]]: ...
