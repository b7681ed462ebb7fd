import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call

class Prepared:
    call: Call
    size: int
    def __init__(
        self,
        call: Call,
        xy: NDArray[np.float64],
        ends: NDArray[np.int64],
        roles: NDArray[np.int8],
        owners: NDArray[np.int64] | None = None,
        parts: NDArray[np.int64] | None = None,
        size: int = 1,
        route: bool = False,
    ) -> None: ...
    def build_trees(self) -> None: ...

def prepare_one(
    call: Call, xy: NDArray[np.float64], ends: NDArray[np.int64], roles: NDArray[np.int8], /
) -> Prepared | None: ...
