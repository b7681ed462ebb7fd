from .._types import Array
from .batch import Kernel
from .figure import Settings

reduce: Kernel

def fill(
    settings: Settings, first: Array, second: Array, condensed: bool, start: int, out: Array
) -> None: ...
