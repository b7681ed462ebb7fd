import numpy as np
from numpy.typing import NDArray

from .operand import Operand

class PairRows:
    work: int
    def __init__(
        self,
        first: Operand,
        second: Operand,
        start: int,
        stop: int,
        radius: float,
        results: NDArray[np.float64],
    ) -> None: ...
    def advance(self) -> bool: ...

class RowDistances(PairRows):
    def __init__(self, *arguments: object, ends: NDArray[np.float64] | None = None) -> None: ...
