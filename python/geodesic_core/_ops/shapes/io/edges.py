"""The ``edges=`` option, and the warning for a call that may have needed it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...._base.arrays import subscript
from ...._base.types import Edges
from ...._base.warning import warn_caller
from ...._native.geometry.model.doubts import BOWED_EDGE, LOST_EDGE, WIDE_RECTANGLE, first_doubt
from ...._native.geometry.model.packed import SHELL
from ...._native.runtime.call import Call

if TYPE_CHECKING:
    from .arguments import Geometries

_READINGS = {
    WIDE_RECTANGLE: "is a rectangle over 180 degrees wide, and was read as the narrower one that "
    "goes the short way round the globe",
    LOST_EDGE: "has an edge from one side of the map to the other, which was read as a geodesic "
    "of no length",
    BOWED_EDGE: "has a long edge along a parallel, which was read as a geodesic that bows towards "
    "the pole, and that moves its area by over 1%",
}


def as_edges(edges: Any) -> Edges:
    if edges is None:
        return None
    if isinstance(edges, str) and edges in ("geodesic", "planar"):
        return "planar" if edges == "planar" else "geodesic"
    raise ValueError(f"edges must be 'geodesic' or 'planar', not {edges!r}")


def label_of(geometries: Geometries, row: int) -> str:
    shape = geometries.column.shape
    return geometries.name + subscript(row, shape) if shape else "the geometry"


def warn_of_doubts(arguments: Sequence[Geometries], call: Call) -> None:
    """Warn of the first doubtful polygon among `arguments`, if any batch of them had one.

    They are read again from the first row, since threads take batches in any order.
    """
    if not arguments[0].has_doubts:
        return
    found = [(*doubt, each) for each in arguments if (doubt := _first_doubt(each, call))]
    if found:  # There is none only if another thread has changed the input.
        row, kind, geometries = min(found, key=lambda doubt: doubt[0])
        label = (
            label_of(geometries, row)
            if len(arguments) == 1 or geometries.column.shape
            else geometries.name
        )
        warn_caller(
            f'{label} {_READINGS[kind]}. Pass edges="planar" to follow its straight lines on the '
            'map (where it crosses 180 degrees, in longitudes from 0 to 360), or edges="geodesic" '
            "to keep this reading"
        )


def _first_doubt(geometries: Geometries, call: Call) -> tuple[int, int] | None:
    start, column = 0, geometries.column
    while start < column.size:
        packed = column.pack(start, column.size)
        packed.check(call, SHELL)
        if doubt := first_doubt(call, packed):
            return start + doubt[0], doubt[1]
        start += packed.size
    return None
