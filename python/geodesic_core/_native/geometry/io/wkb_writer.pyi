import numpy as np
from numpy.typing import NDArray

from ..model.packed import Packed

def to_wkb(
    packed: Packed,
    srids: NDArray[np.int64] | None = None,
    replacements: dict[int, Packed] | None = None,
) -> NDArray[np.object_]: ...
