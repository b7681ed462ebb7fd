"""The quick functions for the haversine package.

They go into the package, and not into its module of the same name. An original that was imported
earlier is pickled by that module's name, and must still be found there.
"""

from __future__ import annotations

from functools import partial
from pkgutil import resolve_name
from typing import Any

import numpy as np

from ..._engine.driver import PAIR, solve
from ..._engine.rows import Operation
from ..._native.compat import switch
from ..._native.compat.tables import split_points
from ..._native.ops import classic
from ..._native.runtime.call import Call
from ..._native.runtime.scan import first_beyond
from ..._ops.matrix import between
from .shared import Patch, call_on

_HAVERSINE = Operation(classic.haversine, PAIR)


def _columns(points: Any) -> tuple[Any, Any] | None:
    """Return the latitudes and the longitudes of float64 points that are on the map; or None."""
    if type(points) is list or type(points) is tuple:
        points = [points] if switch.are_finite(*points[:2]) else points
        # The first row says whether NumPy would make an array of float64 or of integers from them.
        return split_points(points, 90, 180) if switch.are_finite(*points[0]) else None
    if type(points) is not np.ndarray or points.dtype != np.float64 or points.shape[1:] != (2,):
        return None
    lat, lon = points[:, 0], points[:, 1]
    is_on_the_map = first_beyond(lat, 90) < 0 and first_beyond(lon, 180) < 0
    return (lat, lon) if len(points) and is_on_the_map else None


def _haversine_vector(
    calls: dict[Any, Call],
    array1: Any,
    array2: Any,
    unit: Any = "km",
    comb: Any = False,
    normalize: Any = False,
    check: Any = True,
) -> Any:
    if not ((first := _columns(array1)) and (second := _columns(array2))):
        return NotImplemented
    call = calls[unit]
    if comb:
        found = between(*second, *first, call)
    elif len(first[0]) == len(second[0]):
        found = solve(_HAVERSINE, first + second, call)
    else:
        return NotImplemented
    return found if first_beyond(found, switch.FARTHEST * call.radius) < 0 else NotImplemented


def patches() -> list[Patch]:
    radius_in = resolve_name("haversine.haversine:get_avg_earth_radius")
    calls = {unit: call_on(radius_in(unit), 0) for unit in resolve_name("haversine:Unit")}
    return [
        Patch(
            "haversine:haversine",
            "point1, point2, unit='km', normalize=False, check=True",
            partial(switch.haversine, calls),
        ),
        Patch(
            "haversine:haversine_vector",
            "array1, array2, unit='km', comb=False, normalize=False, check=True",
            partial(_haversine_vector, calls),
        ),
    ]
