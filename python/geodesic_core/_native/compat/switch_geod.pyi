from collections.abc import Callable
from typing import Any

class GeodMethods:
    def __init__(self, geod_class: type, drop_in_for: Callable[[float, float], Any]) -> None: ...
    def inv(
        self,
        geod: Any,
        /,
        lons1: Any,
        lats1: Any,
        lons2: Any,
        lats2: Any,
        radians: Any = ...,
        inplace: Any = ...,
        return_back_azimuth: Any = ...,
    ) -> Any: ...
    def fwd(
        self,
        geod: Any,
        /,
        lons: Any,
        lats: Any,
        az: Any,
        dist: Any,
        radians: Any = ...,
        inplace: Any = ...,
        return_back_azimuth: Any = ...,
    ) -> Any: ...
    def line_length(self, geod: Any, /, lons: Any, lats: Any, radians: Any = ...) -> Any: ...
    def line_lengths(self, geod: Any, /, lons: Any, lats: Any, radians: Any = ...) -> Any: ...
    def polygon_area_perimeter(
        self, geod: Any, /, lons: Any, lats: Any, radians: Any = ...
    ) -> Any: ...
