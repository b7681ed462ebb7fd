from typing import Any

from ..._base.types import Array
from ..geodesy.figure import Settings

def inv(
    settings: Settings, lon1: Any, lat1: Any, lon2: Any, lat2: Any, back: bool, /
) -> tuple[float, float, float] | None: ...
def fwd(
    settings: Settings, lon: Any, lat: Any, azimuth: Any, distance: Any, back: bool, /
) -> tuple[float, float, float] | None: ...
def reverse(azimuths: Array, half_turn: float) -> None: ...
