from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..runtime.call import Call

def inv(
    call: Call, lon1: Any, lat1: Any, lon2: Any, lat2: Any, back: bool, /
) -> tuple[Any, Any, Any] | None: ...
def fwd(
    call: Call, lon: Any, lat: Any, azimuth: Any, distance: Any, back: bool, /
) -> tuple[Any, Any, Any] | None: ...
def line_lengths(call: Call, lons: Any, lats: Any, /) -> Any: ...
def reverse(call: Call, azimuths: NDArray[np.float64]) -> None: ...
def walk(
    call: Call,
    line: tuple[float, ...],
    first: float,
    lons: Any,
    lats: Any,
    azimuths: Any,
    back: bool,
    /,
) -> None: ...
def short_walk(
    call: Call, line: tuple[float, ...], first: float, count: int, flags: int, back: bool, /
) -> tuple[Any, Any, Any] | None: ...
def reversed_azimuths(call: Call, azimuths: Any, /) -> Any: ...
