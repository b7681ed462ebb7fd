"""A compiled function of four arguments that also takes an ellipsoid.

A parameter with a default would not do. Numba counts it in a signature, so the function could no
longer be vectorized, or passed as a ``float64(float64, float64, float64, float64)``.
"""

import inspect
from collections.abc import Callable
from typing import Any

from numba import config, njit
from numba.core.registry import CPUDispatcher
from numba.core.sigutils import normalize_signature


class _EitherWay(CPUDispatcher):
    """Hands a call with an ellipsoid to a second compiled function."""

    def __init__(self, on_wgs84: Callable[..., Any], general: Callable[..., Any]) -> None:
        super().__init__(on_wgs84, targetoptions={"nopython": True, "nogil": True})
        self._general = njit(nogil=True)(general)
        self.__signature__ = inspect.signature(general)

    def _chosen(self, count: int) -> Any:
        return self._general if count > 4 else super()

    def __call__(self, *values: Any, **named: Any) -> Any:
        return self._chosen(len(values) + len(named)).__call__(*values, **named)

    # Numba types a call from compiled code with `get_call_template`, and links it with
    # `get_overload`.

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return self._chosen(len(args) + len(kws)).get_call_template(args, kws)

    def get_overload(self, sig: Any) -> Any:
        return self._chosen(_count(sig)).get_overload(sig)

    def __reduce__(self) -> str:  # It pickles by its public name.
        return str(self.__name__)


def _count(signature: Any) -> int:
    return len(normalize_signature(signature)[0])


def compiled(general: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Return a decorator that compiles a function on WGS84, with `general` for any ellipsoid."""
    return lambda on_wgs84: general if config.DISABLE_JIT else _EitherWay(on_wgs84, general)
