import numpy as np
from numpy.typing import NDArray

from ..model.prepared import Prepared

class GeometryDistance:
    def __init__(self, first: Prepared, second: Prepared) -> None: ...
    def of_firsts(self) -> float: ...
    def fill(
        self,
        firsts: NDArray[np.int64],
        seconds: NDArray[np.int64],
        out: NDArray[np.float64],
        start: int,
        stop: int,
    ) -> int: ...
