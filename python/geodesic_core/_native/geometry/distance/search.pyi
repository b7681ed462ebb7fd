import numpy as np
from numpy.typing import NDArray

from ...index.matches import Matches
from ..model.prepared import Prepared

class ShapeSearch:
    matches: Matches
    def __init__(
        self,
        queries: Prepared,
        indexed: Prepared,
        rows: NDArray[np.int64],
        limits: NDArray[np.float64],
        k: int,
        radius: float,
        tie: float = -1,
    ) -> None: ...
    def advance(self) -> bool: ...
