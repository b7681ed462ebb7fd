from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..model.loadable import Loadable
from ..model.packed import Packed

class Operand:
    def __init__(
        self,
        loaded: Loadable,
        geometries: NDArray[np.int64] | None = None,
        read: Callable[[int, int], Packed] | None = None,
    ) -> None: ...
