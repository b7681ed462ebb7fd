import numpy as np
from numpy.typing import NDArray

from .packed import Packed

class Copies:
    distinct: Packed
    geometries: NDArray[np.int64]
    rows: NDArray[np.int64]
    starts: NDArray[np.int64]
    def __init__(self, packed: Packed) -> None: ...
