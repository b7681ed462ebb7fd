import numpy as np
from numpy.typing import NDArray

from ...index.matches import Matches
from .indexed import IndexedShapes
from .operand import Operand

class ShapeSearch:
    matches: Matches
    work: int
    def __init__(
        self,
        operand: Operand,
        indexed: IndexedShapes,
        start: int,
        stop: int,
        limits: NDArray[np.float64],
        k: int,
        radius: float,
        tie: float = -1,
    ) -> None: ...
    def advance(self) -> bool: ...
