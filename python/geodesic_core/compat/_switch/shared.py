"""What the quick functions of several peers need."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from ..._native.geodesy.ellipsoid import NativeEllipsoid
from ..._native.runtime.call import Call


class Patch(NamedTuple):
    """One function of a peer, and the quick function that answers for it."""

    place: str  # the peer's function, as `pkgutil.resolve_name` takes it
    # the names and defaults that the peer's function must have for `quick` to be right
    parameters: str
    quick: Callable[..., Any]


# Making a `NativeEllipsoid` takes ten times as long as a call.
_with_flattening = lru_cache(maxsize=64)(NativeEllipsoid)


def is_served(a: float, f: float) -> bool:
    """Return whether the vector kernels serve the ellipsoid of radius ``a`` and flattening ``f``.

    On any other we are little quicker, and the peers' series may give other answers than ours.
    """
    return 0 <= f <= 1 / 150 and 0 < a < 1e100


@lru_cache(maxsize=256)
def call_on(a: float, f: float) -> Call:
    """Return the options for an ellipsoid, with angles as the peers have them."""
    if not is_served(a, f):
        raise ValueError("this ellipsoid is left to the peer")
    return Call(_with_flattening(1.0, float(f)), a, headings=True, coerce=True)
