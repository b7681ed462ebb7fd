import numpy as np
from numpy.typing import NDArray

from ..runtime.batch import Kernel
from ..runtime.call import Call

TILE_POINTS: int
edge: Kernel

class SequenceSums:
    tiles: int
    def __init__(self, call: Call, ends: NDArray[np.int64], areas: bool) -> None: ...
    def rows(self, tile: int) -> slice: ...
    def add(self, tile: int, lat: NDArray[np.float64], lon: NDArray[np.float64]) -> bool: ...
    def of_each(
        self, lat: NDArray[np.float64], lon: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...

def compensated_sums(
    values: NDArray[np.float64], ends: NDArray[np.int64]
) -> NDArray[np.float64]: ...
def enclosed_area(call: Call, under: float, swept: float) -> float: ...
def quick_path(
    call: Call, lat: object, lon: object, ring: bool, as_pyproj: bool = False, /
) -> tuple[float, float] | None: ...
