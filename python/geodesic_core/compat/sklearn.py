"""Drop-ins for scikit-learn's ``haversine_distances``, and its ``BallTree`` with that metric."""

from __future__ import annotations

import operator
import sys
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _IMPORTED  # noqa: F401
from .._base.arrays import floats
from .._base.ellipsoid import Ellipsoid
from .._base.pickling import reduced
from .._base.quantities import RADIAN, magnitude
from .._base.types import AnyArray, Array
from .._engine.intake import as_array
from .._native.compat.tables import split_points
from .._ops.index import PointIndex
from .._ops.matrix import between
from ._shared import call_on, folded

__all__ = ["BallTree", "haversine_distances"]

_UNIT_SPHERE = Ellipsoid(1, 0)


class _InvalidParameterError(ValueError, TypeError):
    """A bad argument. It is both a ValueError and a TypeError, as scikit-learn's error is."""


def _table(name: str, table: Any) -> Array:
    """Return the checked points, as an array of two columns."""
    if hasattr(table, "toarray"):
        table = table.toarray()
    if np.isscalar(table) or not (hasattr(table, "__len__") or hasattr(table, "__array__")):
        raise _InvalidParameterError(f"{name} takes a table of points, not {table!r}")
    try:
        array = floats(as_array(name, table, RADIAN))
    except TypeError as error:
        raise _InvalidParameterError(str(error)) from None
    if array.ndim != 2:
        raise ValueError(f"{name} takes one row for each point, but its shape is {array.shape}")
    if array.shape[1] != 2:
        raise ValueError(f"{name} takes a latitude and a longitude, not {array.shape[1]} columns")
    if not len(array):
        raise ValueError(f"{name} holds no points")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds {'a NaN' if np.isnan(array).any() else 'an infinity'}")
    return array


def _points(name: str, table: Any) -> tuple[Array, Array]:
    if plain := split_points(table, np.pi / 2, sys.float_info.max):
        return plain
    array = _table(name, table)
    return folded(array[:, 0], array[:, 1], np.pi / 2)


def haversine_distances(X: Any, Y: Any = None) -> Array:
    """Return the angles between the rows of X and of Y, each a latitude and longitude in radians.

    Y defaults to X.

    Examples
    --------
    >>> from geodesic_core.compat.sklearn import haversine_distances
    >>> haversine_distances([[0, 0], [0.5, 0]])
    array([[0. , 0.5],
           [0.5, 0. ]])
    """
    first = _points("X", X)
    return between(*first, *(first if Y is None else _points("Y", Y)), call_on(1, 0, True))


def _is_haversine(metric: Any) -> bool:
    """Return whether ``metric`` is that name, or scikit-learn's DistanceMetric for it."""
    name = metric if isinstance(metric, str) else type(metric).__name__
    return name in ("haversine", "HaversineDistance64")


def _in_rows(values: AnyArray, counts: AnyArray) -> AnyArray:
    """Return an array of arrays, each of which has the next ``counts[row]`` of the ``values``."""
    bounds = pairwise([0, *counts.cumsum().tolist()])
    return np.fromiter((values[start:stop] for start, stop in bounds), object, len(counts))


class BallTree:
    """Finds neighbours among the rows of X, each a latitude and a longitude in radians.

    ``metric`` must be ``"haversine"``, and distances are angles. ``leaf_size`` and
    ``sample_weight`` change no result.

    Examples
    --------
    >>> from geodesic_core.compat.sklearn import BallTree
    >>> tree = BallTree([[0, 0], [0.5, 0], [0, 2]], metric="haversine")
    >>> tree.query([[0.4, 0]], k=2)
    (array([[0.1, 0.4]]), array([[1, 0]]))
    >>> tree.query_radius([[0.4, 0], [1, 1]], 0.5, count_only=True)
    array([2, 0])
    """

    def __init__(
        self,
        X: Any,
        leaf_size: int = 40,
        metric: Any = "minkowski",
        sample_weight: Any = None,
        **kwargs: Any,
    ) -> None:
        if not _is_haversine(metric):
            raise ValueError(
                f'this BallTree has only metric="haversine"; for {metric!r}, use scikit-learn\'s'
            )
        if kwargs:
            raise TypeError(f"the haversine metric has no options, but got {', '.join(kwargs)}")
        if operator.index(leaf_size) < 1:
            raise ValueError(f"leaf_size must be at least 1, not {leaf_size}")
        self.data = np.array(_table("X", X), order="C")
        self.data.flags.writeable = False
        self._index = PointIndex(*_points("X", self.data), ellipsoid=_UNIT_SPHERE, radians=True)
        self.sample_weight = None if sample_weight is None else np.asarray(sample_weight, float)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, BallTree, (self.data,), {"_index", "data"}, metric="haversine")

    def query(
        self,
        X: Any,
        k: int = 1,
        return_distance: bool = True,
        dualtree: bool = False,
        breadth_first: bool = False,
        sort_results: bool = True,
    ) -> Any:
        """Return the distances and the indices of the k nearest points to each row of X.

        Without ``return_distance``, return only the indices. Neighbours always come nearest first,
        and the other options change nothing.
        """
        lat, lon = _points("X", X)
        if not 0 <= (k := operator.index(k)) <= len(self._index):
            raise ValueError(f"k must be from 0 to the {len(self._index)} points, not {k}")
        found = self._index.nearest(lat, lon, k) if k else (np.empty(0), np.empty(0, np.int64))
        distances, indices = (part.reshape(len(lat), k) for part in found)
        return (distances, indices) if return_distance else indices

    def query_radius(
        self,
        X: Any,
        r: Any,
        return_distance: bool = False,
        count_only: bool = False,
        sort_results: bool = False,
    ) -> Any:
        """Return, for each row of X, an array of the indices of the points within the angle ``r``.

        ``r`` is one number, or one for each row. With ``return_distance``, return the indices and
        then their distances; with ``count_only``, just how many there are. Neighbours always come
        nearest first.
        """
        if count_only and return_distance:
            raise ValueError("count_only lists no points, so there are no distances to return")
        if sort_results and not return_distance:
            raise ValueError("sort_results needs return_distance=True")
        lat, lon = _points("X", X)
        radius = np.asarray(magnitude("r", r, RADIAN), float)
        if radius.shape not in ((), (1,), lat.shape):
            raise ValueError(f"r takes one number or {len(lat)}, but its shape is {radius.shape}")
        radius = np.where(radius < 0, np.nan, radius)  # A negative radius matches nothing.
        if count_only:
            return self._index.count(lat, lon, radius)
        rows, indices, distances = self._index.within(lat, lon, radius)
        counts = np.bincount(rows, minlength=len(lat))
        found = _in_rows(indices, counts)
        return (found, _in_rows(distances, counts)) if return_distance else found
