"""The ellipsoid of revolution that stands for a body."""

import math
from functools import lru_cache
from typing import Any, NoReturn

from .._native.geodesy.ellipsoid import NativeEllipsoid
from .catalogue import BY_POLAR_RADIUS, BY_RECIPROCAL_FLATTENING, OTHER_BODIES
from .numbers import as_float
from .pickling import reduced
from .quantities import METRE
from .types import Scalar

_FLATTEST = 0.2
_NAMED = {name: (a, 1 / rf) for name, (a, rf) in BY_RECIPROCAL_FLATTENING.items()} | {
    name: (a, (a - b) / a) for name, (a, b) in (BY_POLAR_RADIUS | OTHER_BODIES).items()
}


class Ellipsoid:
    """An ellipsoid of revolution. Immutable, hashable and picklable.

    Parameters
    ----------
    a : float
        The equatorial radius, in metres.
    f : float
        The flattening, ``(a - b) / a``, from -0.2 (prolate) to 0.2 (oblate).

    Examples
    --------
    >>> geo.Ellipsoid(6378137, 1 / 298.257223563) == geo.WGS84
    True
    >>> geo.Ellipsoid.named("Mars").b
    3376200.0
    """

    __slots__ = ("_native", "a", "f")
    a: float
    f: float
    _native: NativeEllipsoid

    def __new__(cls, a: Scalar, f: Scalar) -> "Ellipsoid":
        a, f = as_float("a", a, METRE), as_float("f", f)
        if not 0 < a < math.inf:
            raise ValueError(f"a must be a positive, finite radius in metres, not {a!r}")
        if not abs(f) <= _FLATTEST:
            hint = (
                f"; the flattening is the reciprocal, 1 / {f!r}" if 5 <= abs(f) < math.inf else ""
            )
            raise ValueError(f"f must be between -{_FLATTEST} and {_FLATTEST}, not {f!r}{hint}")
        self = super().__new__(cls)
        for name, value in ("a", a), ("f", f + 0.0), ("_native", NativeEllipsoid(a, f + 0.0)):
            object.__setattr__(self, name, value)
        return self

    @staticmethod
    def named(name: str) -> "Ellipsoid":
        """Return one of PROJ's ellipsoids, ``"Moon"`` or ``"Mars"``. Case does not matter."""
        if not isinstance(name, str):
            raise TypeError(f"an ellipsoid's name must be a string, not {type(name).__name__}")
        return _look_up(name)

    @property
    def b(self) -> float:
        """The polar radius, in metres."""
        return self.a - self.a * self.f

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("an Ellipsoid cannot be changed; make a new one")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("an Ellipsoid cannot be changed; make a new one")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ellipsoid):
            return NotImplemented
        return (self.a, self.f) == (other.a, other.f)

    def __hash__(self) -> int:
        return hash((self.a, self.f))

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, Ellipsoid, (self.a, self.f), {"a", "f", "_native"})

    def __repr__(self) -> str:
        return f"Ellipsoid(a={self.a!r}, f={self.f!r})"


@lru_cache(maxsize=128)
def _look_up(name: str) -> "Ellipsoid":
    for known, constants in _NAMED.items():
        if known.lower() == name.lower():
            return Ellipsoid(*constants)
    names = ", ".join(sorted(_NAMED, key=str.lower))
    raise ValueError(f"unknown ellipsoid {name!r}; give an Ellipsoid(a, f) or one of {names}")


WGS84 = Ellipsoid.named("WGS84")
GRS80 = Ellipsoid.named("GRS80")
SPHERE = Ellipsoid(6371008.8, 0)
