import numpy as np
from numpy.typing import NDArray

from ..runtime.batch import Kernel
from ..runtime.call import Call

reduce: Kernel

def fill(
    call: Call,
    first: NDArray[np.float64],
    second: NDArray[np.float64],
    condensed: bool,
    start: int,
    out: NDArray[np.float64],
) -> None: ...
def quick(
    call: Call, lat1: object, lon1: object, lat2: object, lon2: object, /
) -> NDArray[np.float64] | None: ...
def quick_condensed(call: Call, lat: object, lon: object, /) -> NDArray[np.float64] | None: ...
