from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..model.packed import Packed
from ..model.prepared import Prepared

class Operand:
    def __init__(
        self,
        prepared: Prepared,
        geometries: NDArray[np.int64] | None,
        read: Callable[[int, int], Packed] | None,
    ) -> None: ...
