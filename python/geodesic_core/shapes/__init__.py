"""Geodesic measures of geometries, whose x is longitude and y latitude.

They may be Shapely's objects, WKB, or GeoArrow columns. Making geometries needs Shapely, the
``shapely`` extra; reading a column in Arrow's memory needs the ``arrow`` extra.
"""

from .. import _IMPORTED  # noqa: F401
from .._base.public import publish as _publish
from .._ops.shapes.functions import (
    area,
    buffer,
    densify,
    distance,
    frechet_distance,
    hausdorff_distance,
    length,
    line_interpolate_point,
    line_locate_point,
    shortest_line,
    sjoin_nearest,
    sjoin_within,
    substring,
)
from .._ops.shapes.index import ShapeIndex

__all__ = [
    "ShapeIndex",
    "area",
    "buffer",
    "densify",
    "distance",
    "frechet_distance",
    "hausdorff_distance",
    "length",
    "line_interpolate_point",
    "line_locate_point",
    "shortest_line",
    "sjoin_nearest",
    "sjoin_within",
    "substring",
]
_publish(__name__, *map(globals().get, __all__))
