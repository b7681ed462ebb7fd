import numpy as np
from numpy.typing import NDArray

from ..runtime.call import Call

class Tree:
    circle: tuple[float, float, float]
    def __len__(self) -> int: ...
    def __init__(
        self,
        call: Call,
        lat: NDArray[np.float64],
        lon: NDArray[np.float64],
        radius: NDArray[np.float64] | None = None,
        owners: NDArray[np.int64] | None = None,
    ) -> None: ...
