from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ...runtime.call import Call

POINT: int
LINE: int
SHELL: int
HOLE: int
BATCH_VERTICES: int
MOST_ROWS: int

class Packed:
    size: int
    sequence_count: int
    point_count: int
    structure: object
    may_have_long_edges: bool
    planar: bool
    xy: NDArray[np.float64]
    coordinates: NDArray[np.float64]
    point_offsets: NDArray[np.int64]
    sequence_offsets: NDArray[np.int64]
    roles: NDArray[np.int8]
    first_points: NDArray[np.float64]
    is_invalid: NDArray[np.bool_]
    def check(self, call: Call, least: int, /) -> bool: ...
    def convert_angles(self, to_radians: bool, /) -> None: ...
    def first_invalid(self) -> int | None: ...
    def mark_missing_unless(self, counts: NDArray[np.intc], /) -> None: ...
    def mark_invalid_unless(
        self, types: NDArray[np.int8], allowed: int, role: int, any_empty: bool, /
    ) -> None: ...
    def extend(self, other: Packed, /) -> None: ...
    def take(self, rows: Iterable[int], /) -> Packed: ...
    def components(self, sequences: Iterable[int], /) -> Packed: ...

def pack_sequences(
    sequences: list[NDArray[np.float64]], roles: Iterable[int], like: Packed | None = None
) -> Packed: ...
def pack_segments(ends: NDArray[np.float64]) -> Packed: ...
def pack_points(lat: NDArray[np.float64], lon: NDArray[np.float64], /) -> Packed: ...
