"""Positions along lines, for whole columns of them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import cache, partial
from typing import Any

from ..._base.options import as_flag
from ..._base.quantities import RATIO
from ..._engine.intake import length_unit
from ..._engine.memory import check_fits
from ..._engine.threads import Pieces, in_pieces
from ..._native.geometry.model.packed import BATCH_VERTICES, MOST_ROWS
from ..._native.route.lines import Lines, RowPositions
from ..._native.route.substrings import LinesWithZ, Substrings
from ..._native.runtime.call import Call
from .distance import Measure, measure_pairs
from .io.arguments import Geometries
from .io.lengths import as_lengths
from .io.results import NewGeometries
from .io.typed import LINES, ONE_POINT, TypedColumn, Wanted
from .operands import Operands

_BYTES_A_ROW, _BYTES_A_POINT = 100, 24  # at the least, of a result in Shapely


def _restrict(geometries: Geometries, wanted: Wanted) -> None:
    column: Any = TypedColumn(geometries.column, wanted)
    geometries.column = column


def positions(lines: Geometries, points: Geometries, normalized: Any, call: Call, out: Any) -> Any:
    rows = partial(_with_lines_second, normalized=as_flag("normalized", normalized))
    _restrict(lines, LINES._replace(any_empty=True))
    _restrict(points, ONE_POINT)
    return measure_pairs(Measure(rows, first=Lines), lines, points, call, out)


def _with_lines_second(lines: Any, points: Any, *others: Any, normalized: bool) -> RowPositions:
    return RowPositions(points, lines, *others, normalized=normalized)


def substrings(lines: Geometries, distances: Mapping[str, Any], normalized: Any, call: Call) -> Any:
    """Return the part of each of `lines` between two `distances`, or the point at just one.

    `distances` maps the name of each argument to its value.
    """
    normalized = as_flag("normalized", normalized)
    unit = RATIO if normalized else length_unit(call)
    shape, columns, mask = as_lengths(lines, distances, unit, call)
    size = math.prod(shape)
    check_fits(_BYTES_A_ROW * size, f"{size:,} geometries", "Ask in parts.")
    _restrict(lines, LINES)
    operands = Operands(lines, (lines,), shape, mask, call, call, LinesWithZ)
    result = NewGeometries((lines,), shape, size)

    def start_work() -> Substrings:
        return Substrings(operands.new(), columns[0], columns[-1], normalized)

    @cache
    def check_whole_size() -> None:
        points = start_work().count_points(size)
        check_fits(_BYTES_A_POINT * points, f"lines of {points:.3g} points", "Ask in parts.")

    def work(pieces: Pieces) -> Iterator[None]:
        cutter = start_work()
        for start, stop in pieces:
            while start < stop:
                made = cutter.batch(start, stop)
                if made.point_count >= BATCH_VERTICES:  # A full batch may be one of very many.
                    check_whole_size()
                result.put(start, made)
                start += made.size
                yield

    in_pieces(work, size, size + 1 if call.workers == 1 else MOST_ROWS, call.workers)
    # Points have no edges. "planar" leaves them unlabelled, and so DuckDB takes them.
    return result.in_container(mask, "planar" if len(distances) == 1 else lines.edges)
