"""What the package may ask of each lazy adapter, besides the ``lift`` of a `Lifter`.

The loaders in `dispatch` return the modules as these types, so mypy checks each module against its
protocol. Only type checkers import this file. The modules' functions say what they do.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from .._containers.protocols import Lifter


class DaskFrameAdapter(Lifter, Protocol):
    def in_shared_partitions(self, values: Sequence[Any], /) -> list[Any]: ...


class DaskGeometriesAdapter(Protocol):
    def holds_wkb(self, column: Any, /) -> bool: ...


class DaskMatrixAdapter(Protocol):
    def outer(
        self,
        function: Callable[..., Any],
        values: Sequence[Any],
        convert: Callable[[str, Any], Any],
        /,
    ) -> Any: ...


class DaskTracksAdapter(Protocol):
    def legs(
        self, eager: Callable[..., Any], fix: dict[str, Any], ids: Sequence[Any], /
    ) -> Any: ...


class PolarsTracksAdapter(Protocol):
    def legs(
        self,
        distance: Callable[..., Any],
        check_order: Callable[..., None],
        fix: Sequence[Any],
        ids: Sequence[Any],
        /,
    ) -> Any: ...
    def totals(self, measure: Callable[..., Any], points: Sequence[Any], /) -> Any: ...
