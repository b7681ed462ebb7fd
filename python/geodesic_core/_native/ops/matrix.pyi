from ..._base.types import Array
from ..geodesy.figure import Settings
from ..runtime.batch import Kernel

reduce: Kernel

def fill(
    settings: Settings, first: Array, second: Array, condensed: bool, start: int, out: Array
) -> None: ...
