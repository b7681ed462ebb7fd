from typing import Any

import numpy as np
from numpy.typing import NDArray

def list_as_array(items: list[Any] | tuple[Any, ...], /) -> NDArray[np.float64] | None: ...
