import numpy as np
from numpy.typing import NDArray

from ..runtime.call import Call

_Array = NDArray[np.float64]

def quick_legs(call: Call, lat: object, lon: object, /) -> _Array | None: ...
def quick_densify(
    call: Call, lat: object, lon: object, spacing: float, /
) -> tuple[_Array, _Array] | None: ...
def to_ends(legs: _Array) -> float: ...
def fill_dense(
    call: Call,
    lat: _Array,
    lon: _Array,
    ends: _Array,
    leg: int,
    start: int,
    stop: int,
    out_lat: _Array,
    out_lon: _Array,
) -> None: ...
