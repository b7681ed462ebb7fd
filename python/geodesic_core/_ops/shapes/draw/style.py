"""The checked options that shape a buffer's ends and corners."""

from __future__ import annotations

import sys
from typing import Any, NamedTuple

import numpy as np

from ...._base.extras import shapely
from ...._base.numbers import as_float
from ...._base.options import as_integer

ROUND = 1
# The codes of corners.pxd, in which a cap is a kind of join.
_CAPS = {"round": ROUND, "square": 2, "flat": 3}
_JOINS = {"round": ROUND, "mitre": 2, "bevel": 3}


class Style(NamedTuple):
    quad_segs: int
    cap: int
    join: int
    mitre_limit: float

    @property
    def is_round(self) -> bool:
        return self.cap == self.join == ROUND


def as_style(quad_segs: Any, cap_style: Any, join_style: Any, mitre_limit: Any) -> Style:
    if (segments := as_integer("quad_segs", quad_segs)) < 1:
        raise ValueError(f"quad_segs must be at least 1, not {quad_segs}")
    if not (limit := as_float("mitre_limit", mitre_limit)) >= 0:
        raise ValueError(f"mitre_limit must be 0 or more, not {mitre_limit}")
    cap = _code("cap_style", cap_style, _CAPS, "BufferCapStyle")
    join = _code("join_style", join_style, _JOINS, "BufferJoinStyle")
    return Style(min(segments, sys.maxsize), cap, join, limit)


def _code(name: str, value: Any, codes: dict[str, int], enumeration: str) -> int:
    """Return the code of the style `value`: a word, or a member of Shapely's enum or its number."""
    if isinstance(value, str) and value in codes:
        return codes[value]
    is_number = type(value) is int or isinstance(value, np.integer)
    for member in getattr(shapely, enumeration):
        if value is member or (is_number and value == member.value):
            return codes[member.name]
    *some, last = map(repr, codes)
    raise ValueError(f"{name} must be {', '.join(some)} or {last}, not {value!r}")
