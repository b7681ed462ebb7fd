import numpy as np
from numpy.typing import NDArray

from ...ops.sequences import SequenceSums
from ...runtime.call import Call

def snap_to_poles(call: Call, xy: NDArray[np.float64]) -> int: ...
def add_measures(
    sums: SequenceSums,
    xy: NDArray[np.float64],
    roles: NDArray[np.int8],
    owners: NDArray[np.int64],
    area: bool,
    totals: NDArray[np.float64],
) -> None: ...
def measure_one(
    call: Call,
    area: bool,
    xy: NDArray[np.float64],
    ends: NDArray[np.int64],
    roles: NDArray[np.int8],
    /,
) -> float | None: ...
