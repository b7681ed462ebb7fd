import numpy as np
from numpy.typing import NDArray

from ..runtime.batch import Kernel

edge: Kernel

def sum_runs(
    values: NDArray[np.float64],
    ends: NDArray[np.int64],
    sums: NDArray[np.float64],
    errors: NDArray[np.float64],
) -> None: ...
