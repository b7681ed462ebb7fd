"""`ShapeIndex`, the public class of the search among geometries."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np

from ..._base.arrays import broadcast_shape, floats, spread, spread_rows
from ..._base.options import EllipsoidLike, resolve
from ..._base.pickling import reduced
from ..._base.results import NearestResult, WithinResult
from ..._base.types import AnyArray, Array, Edges, Errors, Scalar, ShapeQueryOptions, Values
from ..._containers.dispatch import check_aligned, is_expression, kind_of, loaded
from ..._engine.intake import as_array, length_unit
from ..._native.geometry.distance.indexed import IndexedShapes
from ..._native.geometry.distance.operand import Operand
from ..._native.geometry.distance.search import ShapeSearch
from ..._native.runtime.call import Call
from ..lifting import NEAREST_PARTS, lift_call
from ..queries import converted, in_angles_of, with_options
from ..search import (
    Start,
    as_limit,
    as_ranks,
    check_lazy_k,
    check_radii,
    check_sure_matches,
    find_nearest,
    find_within,
)
from .io.arguments import Geometries, as_geometries
from .io.batches import Batches
from .io.crs import OF_THE_CRS, check_together, ellipsoid_for, systems_of
from .io.crs_definitions import System
from .io.edges import as_edges, warn_of_doubts
from .io.points import as_point_queries
from .io.results import mask_for
from .lazy import is_lazy, lift
from .operands import Operands


class _Omitted:
    def __repr__(self) -> str:
        return "<omitted>"


_OWN: Any = _Omitted()  # None would not do: it is a query, with a missing geometry


def _is_lazy_query(geometries: Any, k: Any) -> bool:
    """Return whether a query of `geometries` for `k` neighbours gives a lazy result.

    For more neighbours than one, a Dask column is computed instead.
    """
    return is_expression(geometries) or (type(k) is int and k == 1 and is_lazy(geometries))


class ShapeIndex:
    """Finds the nearest of a fixed set of geometries, or all of them within a radius.

    Results are exactly those of brute force with `distance`, by the rules of
    `geodesic_core.PointIndex`. An index is safe to query from many threads, and it pickles.

    Parameters
    ----------
    geometries : array_like or column
        Of any types, as for `length`. A missing or empty one keeps its row, but is never found.
    edges, ellipsoid, unit, radians, errors, workers
        As for `length`. All but ``ellipsoid`` are also defaults that a query may override. The
        ``edges`` of a query are those of its own geometries.

    Examples
    --------
    >>> import shapely
    >>> index = geo.shapes.ShapeIndex([shapely.box(0, 0, 1, 1), shapely.Point(3, 0)], unit="km")
    >>> index.nearest(shapely.Point(0.5, 0.5), k=2).distances.round()
    array([  0., 284.])
    """

    def __init__(
        self,
        geometries: Any,
        *,
        edges: Edges = None,
        ellipsoid: EllipsoidLike = OF_THE_CRS,
        unit: str = "m",
        radians: bool = False,
        errors: Errors = "raise",
        workers: int = 1,
    ) -> None:
        shapes = as_geometries("geometries", geometries, edges)
        self._edges = shapes.edges
        if len(shapes.column.shape) > 1:
            raise ValueError(f"geometries must be one-dimensional, not {shapes.column.shape}")
        chosen = ellipsoid_for([shapes], ellipsoid, radians)
        self._call = resolve(chosen, unit, radians, errors, workers)
        self._options: dict[str, Any] = {
            "ellipsoid": chosen,
            "unit": unit,
            "radians": bool(radians),
            "errors": errors,
            "workers": workers,
        }
        # A pickle keeps `_chosen` and `_systems`, which its bare geometries and its ellipsoid would
        # not give.
        self._chosen = ellipsoid is not OF_THE_CRS
        systems = systems_of([shapes], radians, self._chosen)
        self._systems: list[tuple[Any, ...]] = [tuple(system) for _, system in systems]
        self._geometries = shapes.column.snapshot()
        packed = Batches(shapes.column, (shapes,), self._call).read_all()
        warn_of_doubts([shapes], self._call)
        self._indexed = IndexedShapes(self._call, packed)

    def __len__(self) -> int:
        return self._geometries.size

    def __repr__(self) -> str:
        return f"<ShapeIndex of {len(self):,} geometries on {self._options['ellipsoid']}>"

    def __reduce__(self) -> tuple[Any, ...]:
        derived = {"_call", "_options", "_geometries", "_indexed"}
        # Drop the SRIDs: one that a container's CRS overruled would apply once the container is
        # gone.
        geometries = self._geometries.bare()
        # Explicit edges spare a second warning on loading. The state then restores `_edges`.
        options = {**self._options, "edges": self._edges or "geodesic"}
        return reduced(self, ShapeIndex, (geometries,), derived, **options)

    def nearest(
        self,
        geometries: Any = _OWN,
        k: int | Sequence[int] = 1,
        max_distance: Scalar = math.inf,
        *,
        lat: Values | None = None,
        lon: Values | None = None,
        **options: Unpack[ShapeQueryOptions],
    ) -> NearestResult[Any, Any]:
        """Find the k nearest indexed geometries to each of these, which may be of any types.

        Points may instead be given as ``lat`` and ``lon``, which broadcast. With neither, each
        indexed geometry asks about the others. The other arguments and the result are those of
        `geodesic_core.PointIndex.nearest`. With ``k=1``, Polars expressions or a Dask column of WKB
        give two of their kind.
        """
        if kind_of(geometries) or lat is not None:
            is_for_points = geometries is _OWN and lon is not None and is_expression(lat, lon)
            if is_for_points or (lat is None and lon is None and _is_lazy_query(geometries, k)):
                check_lazy_k(k)
                given = {"errors": self._options["errors"], "max_distance": max_distance, **options}
                if is_for_points:
                    parts = lift_call(self.nearest, {"lat": lat, "lon": lon}, given, NEAREST_PARTS)
                else:
                    method = self._masked_nearest if is_expression(geometries) else self.nearest
                    parts = lift(method, {"geometries": geometries}, given, NEAREST_PARTS)
                return NearestResult(*parts)
        return self._nearest(*self._queries(geometries, lat, lon, 0.0, options), k, max_distance)

    def _masked_nearest(self, geometries: Any, max_distance: Scalar, **options: Any) -> Any:
        """Return `nearest` with k=1 as masked arrays, which show the rows that were coerced."""
        shapes, call = self._queries(geometries, None, None, 0.0, options)
        shapes.is_masked = True
        return self._nearest(shapes, call, 1, max_distance)

    def _nearest(
        self, shapes: Geometries, call: Call, k: int | Sequence[int], max_distance: Scalar
    ) -> NearestResult[Any, Any]:
        most, limit = min(max(as_ranks(k)), len(self) + 1), np.array(as_limit(max_distance, call))
        start, shape, mask = self._searches(shapes, limit, most, call)
        found = find_nearest(start, shape, k, len(self), call, mask)
        warn_of_doubts([shapes], call)
        return found

    def within(
        self,
        geometries: Any = _OWN,
        radius: Values | None = _OWN,
        *,
        lat: Values | None = None,
        lon: Values | None = None,
        **options: Unpack[ShapeQueryOptions],
    ) -> WithinResult:
        """Find every indexed geometry at most ``radius`` from each of these.

        A radius of 0 asks what contains or touches each. Points may instead be given as ``lat`` and
        ``lon``. With only ``radius``, each indexed geometry asks about the others. The other
        arguments and the result are those of `geodesic_core.PointIndex.within`.
        """
        if radius is _OWN:
            raise TypeError("within needs a radius; with no queries, pass it as radius=")
        if kind_of(radius):
            (radius,) = loaded([radius])
        shapes, call = self._queries(geometries, lat, lon, radius, options)
        if kind_of(radius):
            check_aligned(("geometries", "radius"), (shapes.given, radius))
        start, shape, _ = self._searches(
            shapes, as_array("radius", radius, length_unit(call)), 0, call
        )
        found = find_within(start, math.prod(shape), len(self), call)
        warn_of_doubts([shapes], call)
        return found

    def _queries(
        self, geometries: Any, lat: Any, lon: Any, radius: Any, options: Mapping[str, Any]
    ) -> tuple[Geometries, Call]:
        call, edges = self._call, self._edges
        if options:
            others = {name: value for name, value in options.items() if name != "edges"}
            call, edges = (
                with_options(self._options, others),
                as_edges(options.get("edges")) or edges,
            )
        if lat is not None or lon is not None:
            if lat is None or lon is None or geometries is not _OWN:
                raise TypeError(
                    "give either geometries, or both lat and lon and then the rest by keyword"
                )
            return as_point_queries(lat, lon, radius, call), call
        if geometries is _OWN:
            if (edges == "planar") != (self._edges == "planar"):
                raise ValueError(
                    f"with no queries, edges cannot be {edges!r}: the index's own geometries were "
                    "read the other way when it was built"
                )
            return Geometries(
                "geometries", _OWN, self._geometries, (), edges=edges or "geodesic"
            ), call
        shapes = as_geometries("geometries", geometries, edges)
        if shapes.systems or self._systems:
            systems = [("the index", System(*each)) for each in self._systems]
            systems += systems_of([shapes], call.radians, self._chosen)
            check_together(systems, None if self._chosen else self._options["ellipsoid"])
        return shapes, call

    def _searches(
        self, shapes: Geometries, limits: AnyArray, k: int, call: Call
    ) -> tuple[Start, tuple[int, ...], AnyArray | None]:
        """Return a `Start` for the queries `shapes`, and their broadcast shape and their mask."""
        shape = shapes.column.shape
        if limits.ndim:
            shape = broadcast_shape(("geometries", "radius"), (shapes.column, limits))
        flat = spread(floats(limits), shape)
        check_radii(flat if limits.ndim else flat[:1], call)
        # A null is no mask here, since the results are NumPy's.
        mask = mask_for((shapes,), shape, None) if shapes.is_masked else None
        if shapes.given is not _OWN:
            new_operand = Operands(shapes, (shapes,), shape, mask, call, self._call).new
        elif shape == (len(self),):
            new_operand = partial(Operand, self._indexed.prepared, self._indexed.geometries, None)
        else:
            raise ValueError("radius must be a number, or one for each indexed geometry")
        if k == 0:
            others = self._indexed.present - (shapes.given is _OWN)
            points = partial(self._points_on, shapes, shape, call)
            check_sure_matches(
                self._indexed.edges, others, points, flat, in_angles_of(self._call, call)
            )

        def start_search(start: int, stop: int) -> ShapeSearch:
            return ShapeSearch(new_operand(), self._indexed, start, stop, flat, k, call.radius)

        return start_search, shape, None if mask is None else mask.reshape(shape)

    def _points_on(
        self, shapes: Geometries, shape: tuple[int, ...], call: Call
    ) -> tuple[Array, Array]:
        """Return a latitude and a longitude on each query, in the index's unit of angle."""
        given = self._call if shapes.given is _OWN else call
        xy = Batches(shapes.column, (shapes,), given).read_all().first_points
        lon, lat = xy[spread_rows(shapes.column, shape)].T
        return converted(lat, lon, given, self._call)
