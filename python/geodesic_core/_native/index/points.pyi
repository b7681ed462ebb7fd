import numpy as np
from numpy.typing import NDArray

from ..runtime.call import Call
from .matches import Matches
from .tree import Tree

class PointSearch:
    fit: bool
    scalar: bool
    matches: Matches
    def __init__(
        self,
        tree: Tree,
        call: Call,
        lat: object,
        lon: object,
        limit: object,
        k: int,
        most: int,
        own_row: int = -1,
        tie: float = -1,
    ) -> None: ...
    def advance(self) -> bool: ...

class PointCount(PointSearch):
    counts: NDArray[np.int64]
