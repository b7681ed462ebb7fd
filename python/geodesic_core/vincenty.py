"""Vincenty's (1975) solutions on the ellipsoid, as the US National Geodetic Survey coded them.

They are good to 0.1 mm on the Earth. `geodesic_core.inverse` and `geodesic_core.direct` are both
more accurate and faster; use these to reproduce results that were computed this way.
"""

from . import _IMPORTED  # noqa: F401
from ._base.public import publish as _publish
from ._ops.vincenty import InverseResult, direct, inverse

__all__ = ["InverseResult", "direct", "inverse"]
_publish(__name__, *map(globals().get, __all__))
