import numpy as np
from numpy.typing import NDArray

def split_points(
    table: object, most_lat: float, most_lon: float, /
) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None: ...
def scaled(values: object, factor: float, /) -> NDArray[np.float64] | None: ...
