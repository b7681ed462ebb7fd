"""`distance`, `inverse` and `direct` for Numba-compiled code, ``parallel=True`` included.

They take scalars, on WGS84, in degrees and metres. They give the same bits as the package's own
functions with ``errors="coerce"``. This module needs Numba, the ``numba`` extra.
"""

from typing import Any

from .._base.extras import require
from .._base.results import DirectResult, InverseResult
from ..cython_api import _NUMBA_ENTRY

__all__ = ["direct", "distance", "inverse"]

_numba, _extending, _cgutils, _ir, _llvm = (
    require(name, "numba", "geodesic_core.numba")
    for name in (
        "numba",
        "numba.extending",
        "numba.core.cgutils",
        "llvmlite.ir",
        "llvmlite.binding",
    )
)

# Compiled code calls it by name, not by address, so that Numba can cache that code.
_SYMBOL = "geodesic_core_row_v1"
_llvm.add_symbol(_SYMBOL, _NUMBA_ENTRY)


def _is_number(kind: Any) -> bool:
    types = _numba.types
    if isinstance(kind, types.Optional):
        return _is_number(kind.type)
    if isinstance(kind, types.Array):
        return kind.ndim == 0 and _is_number(kind.dtype)
    return isinstance(kind, (types.Integer, types.Float, types.Boolean))


@_extending.intrinsic
def _solve(typing_context: Any, which: Any, x0: Any, x1: Any, x2: Any, x3: Any) -> Any:
    """The native entry point, with its row on the stack."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = _cgutils.alloca_once(builder, _ir.DoubleType(), size=4)
        places = [_cgutils.gep_inbounds(builder, row, i) for i in range(4)]
        for value, place in zip(arguments[1:], places, strict=True):
            builder.store(value, place)
        kind = _ir.FunctionType(_ir.VoidType(), [arguments[0].type, row.type])
        entry = _cgutils.get_or_insert_function(builder.module, kind, _SYMBOL)
        builder.call(entry, [arguments[0], row])
        return context.make_tuple(builder, signature.return_type, [*map(builder.load, places[:3])])

    for kind in x0, x1, x2, x3:
        if not _is_number(kind):  # Numba would cast an array to its first element
            raise _numba.TypingError(f"geodesic_core.numba takes real numbers, not {kind}")
    real = _numba.float64
    return _numba.types.UniTuple(real, 3)(_numba.intc, real, real, real, real), generate


@_numba.njit(nogil=True)
def distance(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """Return the length of the shortest path between two points."""
    length: float = _solve(0, lat1, lon1, lat2, lon2)[0]
    return length


@_numba.njit(nogil=True)
def inverse(lat1: float, lon1: float, lat2: float, lon2: float) -> InverseResult[float]:
    """Return ``(distance, azimuth, back_azimuth)``."""
    return InverseResult(*_solve(1, lat1, lon1, lat2, lon2))


@_numba.njit(nogil=True)
def direct(lat: float, lon: float, azimuth: float, distance: float) -> DirectResult[float]:
    """Return ``(lat, lon, back_azimuth)``."""
    return DirectResult(*_solve(2, lat, lon, azimuth, distance))
