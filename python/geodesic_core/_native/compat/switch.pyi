from typing import Any

from ..runtime.call import Call

FARTHEST: float

def are_finite(*values: object) -> bool: ...
def haversine(
    calls: dict[Any, Call],
    point1: Any,
    point2: Any,
    unit: Any = ...,
    normalize: Any = ...,
    check: Any = ...,
) -> Any: ...
def geopy_distance(call: Call, point_class: type, a: Any, b: Any, /) -> float | None: ...
