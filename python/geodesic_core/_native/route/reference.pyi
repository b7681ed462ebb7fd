import numpy as np
from numpy.typing import NDArray

from ..runtime.batch import Kernel
from ..runtime.call import Call

_Array = NDArray[np.float64]

def quick_points(call: Call, lat: object, lon: object, /) -> tuple[_Array, _Array] | None: ...

class LinearReference:
    call: Call
    count: int
    length: float
    table: _Array
    tangents: _Array | None
    def __init__(self, call: Call, points: tuple[_Array, _Array]) -> None: ...

class At(Kernel):
    def __init__(self, route: LinearReference) -> None: ...
