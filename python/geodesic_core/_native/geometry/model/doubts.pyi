from ...runtime.call import Call
from .packed import Packed

NO_DOUBT: int
WIDE_RECTANGLE: int
LOST_EDGE: int
BOWED_EDGE: int

def first_doubt(call: Call, packed: Packed, /) -> tuple[int, int] | None: ...
