"""The public face of the neighbour search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from .._base.arrays import floats
from .._base.ellipsoid import WGS84
from .._base.masks import with_mask
from .._base.numbers import as_float
from .._base.options import EllipsoidLike, as_ellipsoid, as_integer, resolve
from .._base.pickling import reduced
from .._base.results import NearestResult, WithinResult
from .._base.types import AnyArray, Array, Errors, QueryOptions, Scalar, Values
from .._engine.intake import length_unit
from .._engine.points import POINT, as_columns, as_points
from .._engine.validate import absent_rows
from .._native.runtime.call import Call
from .search import Tree


class PointIndex:
    """Finds the nearest of a fixed set of points, or all of them within a radius.

    Results are exactly those of brute force with `distance`. An index is safe to query from many
    threads, and it pickles. It needs SciPy, the ``index`` extra.

    Parameters
    ----------
    lat, lon : array_like
        The points, which are copied. A missing one keeps its row, but is never found.
    ellipsoid, unit, radians, errors, workers
        As for `distance`. All but ``ellipsoid`` are also defaults that a query may override.

    Examples
    --------
    >>> index = geo.PointIndex([48.86, 51.51, 52.52], [2.35, -0.13, 13.40], unit="km")
    >>> distance, row = index.nearest(50.85, 4.35)
    >>> round(distance), row
    (264, 0)
    >>> index.within(50.85, 4.35, 400).columns
    array([0, 1])
    """

    def __init__(
        self,
        lat: Values,
        lon: Values,
        *,
        ellipsoid: EllipsoidLike = WGS84,
        unit: str = "m",
        radians: bool = False,
        errors: Errors = "raise",
        workers: int = 1,
    ) -> None:
        ellipsoid = as_ellipsoid(ellipsoid)
        call = resolve(ellipsoid, unit, radians, errors, workers)
        self._options: dict[str, Any] = {
            "ellipsoid": ellipsoid,
            "unit": unit,
            "radians": bool(radians),
            "errors": errors,
            "workers": workers,
        }
        self._lat, self._lon = (floats(a).copy() for a in as_points(("lat", "lon"), lat, lon, call))
        self._tree = Tree(self._lat, self._lon, ellipsoid, call)

    def __len__(self) -> int:
        return len(self._lat)

    def __repr__(self) -> str:
        return f"<PointIndex of {len(self):,} points on {self._options['ellipsoid']}>"

    def __reduce__(self) -> tuple[Any, ...]:
        derived = {"_options", "_lat", "_lon", "_tree"}
        return reduced(self, PointIndex, (self._lat, self._lon), derived, **self._options)

    def nearest(
        self,
        lat: Values,
        lon: Values,
        k: int | Sequence[int] = 1,
        max_distance: Scalar = math.inf,
        **options: Unpack[QueryOptions],
    ) -> Any:
        """Find the k nearest indexed points to each query. Ties go to the lower index.

        Parameters
        ----------
        lat, lon : float or array_like
            The queries. A missing one has no neighbours.
        k : int or sequence of int
            How many neighbours, or which ones, counted from 1.
        max_distance : float
            Leave out points farther than this.
        **options
            ``unit``, ``radians``, ``errors`` and ``workers``.

        Returns
        -------
        NearestResult
            ``(distances, indices)``, shaped as by ``scipy.spatial.KDTree.query``: like the queries,
            with a last axis for the neighbours unless ``k`` is 1. Where there are too few, the
            distance is ``inf`` and the index is ``len(self)``.
        """
        listed = np.ndim(k) > 0
        ranks = [as_integer("k", rank) for rank in np.ravel(k).tolist()]
        if min(ranks, default=0) < 1:
            raise ValueError(f"k must be at least 1, not {k!r}")
        columns, points, call = self._read({"lat": lat, "lon": lon}, options)
        limit = as_float("max_distance", max_distance, length_unit(call))
        if not limit >= 0:
            raise ValueError(f"max_distance must be zero or more, not {limit!r}")
        found = self._tree.nearest(*points, max(ranks), limit, call)
        if listed:
            found = found[0][:, np.subtract(ranks, 1)], found[1][:, np.subtract(ranks, 1)]

        shape = columns[0].shape
        if listed or ranks != [1]:
            shape, columns = (*shape, found[0].shape[1]), [column[..., None] for column in columns]
        if shape == ():
            return NearestResult(found[0].item(), found[1].item())
        return NearestResult(
            *(with_mask(a.reshape(shape), absent_rows(columns, POINT, call, shape)) for a in found)
        )

    def within(
        self, lat: Values, lon: Values, radius: Values, **options: Unpack[QueryOptions]
    ) -> WithinResult:
        """Find every indexed point at most ``radius`` from each query.

        Parameters
        ----------
        lat, lon, radius : float or array_like
            The queries. They broadcast, and their rows are counted in C order. A query with a
            missing part has no matches.
        **options
            ``unit``, ``radians``, ``errors`` and ``workers``.

        Returns
        -------
        WithinResult
            ``(rows, columns, distances)``, with a method ``to_sparse()``.
        """
        columns, points, call = self._read({"lat": lat, "lon": lon, "radius": radius}, options)
        radii = floats(columns[2]).reshape(-1)
        if not call.coerce and (radii < 0).any():
            row = int((radii < 0).argmax())
            raise ValueError(f"radius must be zero or more, but is {radii[row]} for query {row}")
        found = self._tree.within(*points, radii, call)
        return WithinResult(*found, (len(radii), len(self)))

    def _read(
        self, arguments: dict[str, Any], options: QueryOptions
    ) -> tuple[list[AnyArray], tuple[Array, Array], Call]:
        """A query's arguments as given, its points in the index's angle unit, and its options."""
        for name in options.keys() - QueryOptions.__optional_keys__:
            raise TypeError(f"a query takes unit, radians, errors and workers, not {name!r}")
        chosen: dict[str, Any] = {**self._options, **options}
        given = resolve(*chosen.values())
        call = resolve(*(chosen | {"radians": self._options["radians"]}).values())
        columns = as_columns([*arguments], [*arguments.values()], given)
        lat, lon = (floats(column).reshape(-1) for column in columns[:2])
        if chosen["radians"] != self._options["radians"]:
            with np.errstate(invalid="ignore", over="ignore"):  # for values that are coerced
                if chosen["radians"]:
                    lat, lon = np.degrees(lat), np.degrees(np.arctan2(np.sin(lon), np.cos(lon)))
                else:
                    lat, lon = np.radians(lat), np.radians(np.fmod(lon, 360))
        return columns, (lat, lon), call
