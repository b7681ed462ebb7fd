"""Rhumb lines: courses of constant heading, to within 15 nm on any ellipsoid.

A line goes the short way round, and east if both ways are as long.
"""

from . import _IMPORTED  # noqa: F401
from ._base.public import publish as _publish
from ._ops.rhumb import direct, distance, inverse

__all__ = ["direct", "distance", "inverse"]
_publish(__name__, *map(globals().get, __all__))
