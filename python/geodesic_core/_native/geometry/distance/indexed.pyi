import numpy as np
from numpy.typing import NDArray

from ...index.tree import Tree
from ...runtime.call import Call
from ..model.packed import Packed
from ..model.prepared import Prepared

class IndexedShapes:
    prepared: Prepared
    geometries: NDArray[np.int64]
    present: int
    edges: Tree
    def __init__(self, call: Call, packed: Packed) -> None: ...
