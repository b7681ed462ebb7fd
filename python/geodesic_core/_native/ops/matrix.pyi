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
