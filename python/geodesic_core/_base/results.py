"""What functions with several results return."""

from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from .extras import require
from .types import Array, Indices

T = TypeVar("T")
N = TypeVar("N")


class InverseResult(NamedTuple, Generic[T]):
    """The result of `inverse`."""

    distance: T
    azimuth: T
    back_azimuth: T


class DirectResult(NamedTuple, Generic[T]):
    """The result of `direct`."""

    lat: T
    lon: T
    back_azimuth: T


class Position(NamedTuple, Generic[T]):
    """The result of `interpolate` and `densify`."""

    lat: T
    lon: T


class ClosestPointResult(NamedTuple, Generic[T]):
    """The result of `closest_point`."""

    distance: T
    lat: T
    lon: T
    fraction: T


class IntersectionResult(NamedTuple, Generic[T]):
    """The result of `intersection`."""

    lat: T
    lon: T
    fraction1: T
    fraction2: T


class BoundingBox(NamedTuple, Generic[T]):
    """The result of `bounding_box`."""

    south: T
    west: T
    north: T
    east: T


class LookAnglesResult(NamedTuple, Generic[T]):
    """The result of `look_angles`."""

    distance: T
    azimuth: T
    elevation: T


class AtResult(NamedTuple, Generic[T]):
    """The result of `Route.at`."""

    lat: T
    lon: T
    azimuth: T


class LocateResult(NamedTuple, Generic[T]):
    """The result of `Route.locate`."""

    along: T
    offset: T
    lat: T
    lon: T


class NearestResult(NamedTuple, Generic[T, N]):
    """The result of `PointIndex.nearest`."""

    distances: T
    indices: N


class _Matches(NamedTuple):
    rows: Indices
    columns: Indices
    distances: Array


class WithinResult(_Matches):
    """The result of `PointIndex.within`: a named tuple ``(rows, columns, distances)``.

    Each match has the row of its query and the column of its indexed point. They are sorted by row,
    then distance, then column. ``shape`` is the numbers of queries and of indexed points.
    """

    shape: tuple[int, int]

    def __new__(
        cls, rows: Indices, columns: Indices, distances: Array, shape: tuple[int, int]
    ) -> "WithinResult":
        self = super().__new__(cls, rows, columns, distances)
        self.shape = shape
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self, self.shape)

    def _replace(self, **parts: Any) -> "WithinResult":  # type: ignore[override,unused-ignore]
        return WithinResult(**self._asdict() | parts, shape=self.shape)

    def to_sparse(self) -> Any:
        """Return a SciPy CSR array of the distances, in which zero distances are stored too."""
        sparse = require("scipy.sparse", "index", "to_sparse")
        starts = self.rows.searchsorted(np.arange(self.shape[0] + 1))
        return sparse.csr_array((self.distances, self.columns, starts), self.shape, copy=True)
