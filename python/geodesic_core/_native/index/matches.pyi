import numpy as np
from numpy.typing import NDArray

class Matches:
    count: int
    queries: int
    def as_nearest(self, k: int, none: int) -> tuple[NDArray[np.float64], NDArray[np.int64]]: ...
    def write_nearest(
        self,
        distances: NDArray[np.float64],
        indices: NDArray[np.int64],
        start: int,
        places: NDArray[np.intp] | None,
        none: int,
        /,
    ) -> None: ...
    def as_within(
        self, first_row: int
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...
