from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..geometry.prepared import Prepared
from ..runtime.call import Call

class Locator:
    def __init__(self, route: Prepared, table: NDArray[np.float64], call: Call) -> None: ...
    def fill(
        self,
        lat: NDArray[np.float64],
        lon: NDArray[np.float64],
        outputs: Sequence[NDArray[np.float64]],
    ) -> bool: ...
    def quick(self, lat: object, lon: object, /) -> tuple[Any, ...] | None: ...
