import numpy as np
from numpy.typing import NDArray

from .operand import Operand

class RowDistances:
    work: int
    def __init__(
        self,
        first: Operand,
        second: Operand,
        start: int,
        stop: int,
        radius: float,
        distances: NDArray[np.float64],
        ends: NDArray[np.float64] | None,
    ) -> None: ...
    def advance(self) -> bool: ...
