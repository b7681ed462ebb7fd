"""Three classic formulas for the distance on a sphere.

Scalars run the Fortran listings' own arithmetic. Arrays run vector kernels, which agree with it to
the formula's rounding. A sphere is up to 0.6% from the Earth: `geodesic_core.distance` is exact.
"""

from . import _IMPORTED  # noqa: F401
from ._base.public import publish as _publish
from ._ops.spherical import haversine, law_of_cosines, vincenty

__all__ = ["haversine", "law_of_cosines", "vincenty"]
_publish(__name__, *map(globals().get, __all__))
