from collections.abc import Callable

from ...runtime.call import Call
from ..model.densify import Dense
from ..model.packed import Packed

def allowed_stray(call: Call, size: float, /) -> float: ...

class StraightOnTheMap(Dense):
    def __init__(
        self,
        call: Call,
        given: Packed,
        size: float,
        stray: float,
        check_size: Callable[[float], None],
    ) -> None: ...
