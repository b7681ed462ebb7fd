from ..._base.types import Array
from ..runtime.batch import Kernel
from ..runtime.call import Call

reduce: Kernel

def fill(
    call: Call, first: Array, second: Array, condensed: bool, start: int, out: Array
) -> None: ...
