from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.call import Call

def inv(
    call: Call, lon1: Any, lat1: Any, lon2: Any, lat2: Any, back: bool, /
) -> tuple[float, float, float] | None: ...
def fwd(
    call: Call, lon: Any, lat: Any, azimuth: Any, distance: Any, back: bool, /
) -> tuple[float, float, float] | None: ...
def reverse(azimuths: NDArray[np.float64], half_turn: float) -> None: ...
