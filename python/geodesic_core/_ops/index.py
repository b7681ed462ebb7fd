"""`PointIndex`, the public class of the neighbour search."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Unpack

import numpy as np

from .._base.arrays import floats
from .._base.ellipsoid import WGS84
from .._base.hints import advice, takes_points
from .._base.options import EllipsoidLike, as_ellipsoid, resolve
from .._base.pickling import reduced
from .._base.results import NearestResult, WithinResult
from .._base.types import AnyArray, Errors, QueryOptions, Scalar, Values
from .._containers.dispatch import broadcast_by_name, is_expression, kind_of
from .._engine.points import POINT, as_columns, own_copies
from .._engine.validate import absent_rows
from .._native.index.points import PointCount, PointSearch
from .._native.index.tree import Tree
from .._native.runtime.call import Call
from .lifting import NEAREST_PARTS, lift_call
from .queries import converted, in_angles_of, with_options
from .search import (
    Start,
    as_limit,
    as_ranks,
    check_lazy_k,
    check_matches,
    check_radii,
    check_sure_matches,
    find_counts,
    find_nearest,
    find_within,
)

_QUICK_MATCHES = 1 << 12  # Calls that ask for no more matches than this skip the engine.
_QUICK_QUERIES = 1 << 10
_BYTES_A_POINT = 64  # at the least, in the copy and in the tree


def _check_has_radius(method: str, lat: Any, radius: Any) -> None:
    if radius is None:
        hint = advice(method, ("lat", "lon", "radius"), lat)
        raise TypeError(f"{method} needs a radius; with no queries, pass it as radius={hint}")


class PointIndex:
    """Finds the nearest of a fixed set of points, or all of them within a radius.

    Results are exactly those of brute force with `distance`. An index is safe to query from many
    threads, and it pickles.

    Parameters
    ----------
    lat, lon : array_like
        The points, which are copied. They broadcast to any shape, and are numbered in C order, as
        `numpy.unravel_index` takes it. A missing one keeps its number, but is never found.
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

    @takes_points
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
        self._call = call = resolve(ellipsoid, unit, radians, errors, workers)
        self._options: dict[str, Any] = {
            "ellipsoid": ellipsoid,
            "unit": unit,
            "radians": bool(radians),
            "errors": errors,
            "workers": workers,
        }
        lats, lons = np.atleast_1d(*as_columns(("lat", "lon"), broadcast_by_name((lat, lon)), call))
        self._lat, self._lon = own_copies(lats, lons, _BYTES_A_POINT)
        self._tree = Tree(call, self._lat.reshape(-1), self._lon.reshape(-1))

    def __len__(self) -> int:
        return self._lat.size

    def __repr__(self) -> str:
        return f"<PointIndex of {len(self):,} points on {self._options['ellipsoid']}>"

    def __reduce__(self) -> tuple[Any, ...]:
        derived = {"_options", "_call", "_lat", "_lon", "_tree"}
        return reduced(self, PointIndex, (self._lat, self._lon), derived, **self._options)

    def nearest(
        self,
        lat: Values | None = None,
        lon: Values | None = None,
        k: int | Sequence[int] = 1,
        max_distance: Scalar = math.inf,
        **options: Unpack[QueryOptions],
    ) -> Any:
        """Find the k nearest indexed points to each query. Ties go to the lower index.

        Parameters
        ----------
        lat, lon : float or array_like, optional
            The queries. A missing one has no neighbours. Without them, the queries are the indexed
            points, in their own shape, and each asks about the others.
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
            distance is ``inf`` and the index is ``len(self)``. With ``k=1``, Polars expressions
            give two expressions, which are null for a null query.
        """
        call = with_options(self._options, options) if options else self._call
        bounded = isinstance(max_distance, (float, int)) and max_distance >= 0
        if bounded and type(k) is int and 0 < k < _QUICK_MATCHES:
            search = self._quick(lat, lon, max_distance, k, _QUICK_MATCHES // k, call)
            if search is not None:
                distances, indices = search.matches.as_nearest(k, self._lat.size)
                if search.scalar and k == 1:
                    return NearestResult(distances.item(), indices.item())
                if search.scalar or k == 1:
                    return NearestResult(distances, indices)
                return NearestResult(distances.reshape(-1, k), indices.reshape(-1, k))
        if lat is not None and lon is not None and is_expression(lat, lon):
            check_lazy_k(k)
            given = {"errors": self._options["errors"], "max_distance": max_distance, **options}
            return NearestResult(
                *lift_call(self.nearest, {"lat": lat, "lon": lon}, given, NEAREST_PARTS)
            )
        most = min(max(as_ranks(k)), len(self) + 1)
        columns, start = self._searches(
            lat, lon, "max_distance", as_limit(max_distance, call), most, call
        )
        mask = absent_rows(columns[:2], POINT, call, columns[0].shape)
        return find_nearest(start, columns[0].shape, k, len(self), call, mask)

    def within(
        self,
        lat: Values | None = None,
        lon: Values | None = None,
        radius: Values | None = None,
        **options: Unpack[QueryOptions],
    ) -> WithinResult:
        """Find every indexed point at most ``radius`` from each query.

        Parameters
        ----------
        lat, lon, radius : float or array_like
            The queries. They broadcast, and their rows are counted in C order. A query with a
            missing part has no matches. With only ``radius``, each indexed point asks about the
            others.
        **options
            ``unit``, ``radians``, ``errors`` and ``workers``.

        Returns
        -------
        WithinResult
            ``(rows, columns, distances)``, with a method ``to_sparse()``.
        """
        call = with_options(self._options, options) if options else self._call
        if (search := self._quick(lat, lon, radius, 0, _QUICK_QUERIES, call)) is not None:
            return WithinResult(
                *search.matches.as_within(0), (search.matches.queries, self._lat.size)
            )
        _check_has_radius("within", lat, radius)
        columns, start = self._searches(lat, lon, "radius", radius, 0, call)
        return find_within(start, columns[0].size, len(self), call)

    def count(
        self,
        lat: Values | None = None,
        lon: Values | None = None,
        radius: Values | None = None,
        **options: Unpack[QueryOptions],
    ) -> Any:
        """Return how many indexed points are at most ``radius`` from each query.

        It is exactly the number that `within` would find, and has the same arguments. But no pair
        is listed, so it needs no memory for them.

        Returns
        -------
        int or ndarray
            Shaped like the queries. Polars expressions give an expression.

        Examples
        --------
        >>> index = geo.PointIndex([48.86, 51.51, 52.52], [2.35, -0.13, 13.40], unit="km")
        >>> index.count(50.85, 4.35, [300, 400, 700])
        array([1, 2, 3])
        >>> index.count(radius=400)
        array([1, 1, 0])
        """
        call = with_options(self._options, options) if options else self._call
        _check_has_radius("count", lat, radius)
        if lat is not None and lon is not None and is_expression(lat, lon, radius):
            given = {"errors": self._options["errors"], **options}
            rowwise = {"lat": lat, "lon": lon, "radius": radius}
            return lift_call(self.count, rowwise, given, {None: "int64"})[0]
        columns, start = self._searches(lat, lon, "radius", radius, 0, call, PointCount)
        mask = absent_rows(columns, POINT, call, columns[0].shape)
        if mask is not None:  # a negative radius that has not raised is coerced
            mask |= np.asarray(columns[2]) < 0
        return find_counts(start, columns[0].shape, call, mask)

    def _quick(
        self, lat: Any, lon: Any, limit: Any, k: int, most: int, call: Call
    ) -> PointSearch | None:
        """Return the finished search, or None unless the queries are plain, valid and few.

        `most` is the largest number of queries to take. A `k` of 0 asks for all within `limit`.
        """
        if call.radians != self._call.radians:
            return None
        most = most if call.workers == 1 else 1
        search = PointSearch(self._tree, call, lat, lon, limit, k, most)
        if not search.fit:
            return None
        if search.advance():  # One step finishes the search, unless the matches are very many.
            # This raises if the matches are sure not to fit.
            self._searches(lat, lon, "radius", limit, k, call)
            while search.advance():
                check_matches(search.matches.count)
        return search

    def _searches(
        self,
        lat: Any,
        lon: Any,
        name: str,
        limit: Any,
        k: int,
        call: Call,
        search: type[PointSearch] = PointSearch,
    ) -> tuple[list[AnyArray], Start]:
        """Return `lat`, `lon` and `limit` checked and broadcast, and a `Start` for their rows.

        `name` is the caller's name for `limit`. A `k` of 0 asks for all within `limit`.
        """
        own = lat is None and lon is None
        if own:
            lat, lon, call = self._lat, self._lon, in_angles_of(self._call, call)
        elif lat is None or lon is None:
            method, rest = (
                ("nearest", ()) if k else ("count" if search is PointCount else "within", (name,))
            )
            raise TypeError(
                f"give both lat and lon, or neither and then k or {name} by keyword"
                + advice(method, ("lat", "lon", *rest), lat)
            )
        if own and self._lat.ndim > 1 and kind_of(limit) == "xarray" and limit.ndim:
            raise TypeError(
                f"an index keeps no names of dimensions to match those of {name}; "
                "pass a NumPy array whose axes are in the order of the indexed points'"
            )
        columns = as_columns(
            ("lat", "lon", name),
            broadcast_by_name((lat, lon, limit)),
            call.with_coerce(own or call.coerce),
        )
        if own and columns[0].shape != self._lat.shape:
            raise ValueError(f"{name} must be a number, or one for each indexed point")
        lats, lons, limits = (floats(column).reshape(-1) for column in columns)
        check_radii(limits, call)
        lats, lons = converted(lats, lons, call, self._call)
        call = in_angles_of(self._call, call)
        if k == 0 and search is PointSearch:
            check_sure_matches(
                self._tree, len(self._tree) - own, lambda: (lats, lons), limits, call
            )

        def start_search(start: int, stop: int) -> PointSearch:
            rows = slice(start, stop)
            queries = lats[rows], lons[rows], limits[rows]
            return search(self._tree, call, *queries, k, stop, start if own else -1)

        return columns, start_search
