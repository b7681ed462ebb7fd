import numpy as np
from numpy.typing import NDArray

from ..geometry.distance.operand import Operand
from ..geometry.model.loadable import Loadable
from ..geometry.model.packed import Packed

class LinesWithZ(Loadable): ...

class Substrings:
    def __init__(
        self,
        operand: Operand,
        starts: NDArray[np.float64],
        stops: NDArray[np.float64],
        normalized: bool,
    ) -> None: ...
    def batch(self, start: int, stop: int, /) -> Packed: ...
    def count_points(self, stop: int, /) -> float: ...
