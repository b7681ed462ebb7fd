from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.packed import Packed

GEOS_POINT: int
GEOS_LINE: int
GEOS_RING: int
GEOS_POLYGON: int
GEOS_COLLECTION: int
ROLES_OF_TYPES: dict[int, int]

def as_layout(
    owners: NDArray[np.int64], sizes: NDArray[np.int64], roles: NDArray[np.int8], size: int
) -> Packed: ...

class Accessors:
    flat: NDArray[Any]
    shape: tuple[int, ...]
    size: int
    vertices: int
    all_srids: NDArray[np.intc]
    all_counts: NDArray[np.intc]
    def __init__(self, flat: NDArray[Any], shape: tuple[int, ...], shapely: Any) -> None: ...
    def distinct_srids(self) -> list[int]: ...
    def batch_stop(self, start: int, stop: int) -> int: ...
    def pack_flat(self, start: int, stop: int, /) -> Packed: ...
