from typing import Any

from ..runtime.call import Call

LATITUDE: int
LONGITUDE: int
AZIMUTH: int
DISTANCE: int
DISTANCE_IN: int
REDUCED_LENGTH: int
SCALE: int
AREA: int
UNROLL: int

def inverse(
    options: Call, lat1: float, lon1: float, lat2: float, lon2: float, mask: int, /
) -> dict[str, float]: ...
def direct(
    call: Call, lat1: float, lon1: float, azi1: float, length: float, arc: bool, mask: int, /
) -> dict[str, float]: ...
def position(call: Call, line: Any, length: float, arc: bool, mask: int, /) -> dict[str, float]: ...
