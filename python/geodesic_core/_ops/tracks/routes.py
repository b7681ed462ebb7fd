"""A path that can be asked about by distance along it."""

from collections.abc import Mapping
from typing import Any, NoReturn, Unpack

import numpy as np

from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.options import EllipsoidLike, as_ellipsoid, as_flag, resolve
from ..._base.pickling import reduced
from ..._base.results import AtResult, LocateResult, Position
from ..._base.types import Array, Errors, QueryOptions, Scalar, Values
from ..._engine.intake import as_numbers
from ..._engine.points import as_points, own_copies
from ..._engine.validate import check_values
from ..._native.route.reference import LinearReference, quick_points
from ..._native.runtime.call import Call
from ..queries import converted, with_options
from .linear_referencing import located, located_in_order, part_between, position_at

_BYTES_A_VERTEX = 56  # at the least, in the copy and in the table of legs


class Route:
    """A path of geodesic legs, with positions measured along it. Immutable and picklable.

    Parameters
    ----------
    lat, lon : array_like
        Its vertices, which are copied. They may repeat, but none may be missing or invalid.
    ellipsoid, unit, radians, errors, workers
        As for `distance`. All but ``ellipsoid`` are defaults that a query may override.

    Examples
    --------
    >>> route = geo.Route([0, 0, 1], [0, 1, 1], unit="km")
    >>> round(route.length, 3), route.at(150).azimuth
    (221.894, 0.0)
    >>> [round(part, 3) + 0 for part in route.locate(-0.1, 0.5)]
    [55.66, 11.057, 0.0, 0.5]
    """

    _options: dict[str, Any]
    _points: tuple[Any, Any]
    _call: Call
    _own: LinearReference
    _references: dict[tuple[bool, float], LinearReference]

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
        chosen = as_ellipsoid(ellipsoid)
        call = resolve(chosen, unit, radians, errors, workers)
        points = quick_points(call, lat, lon) or _checked(lat, lon, call)
        options = {
            "ellipsoid": chosen,
            "unit": unit,
            "radians": bool(radians),
            "errors": errors,
            "workers": workers,
        }
        own = LinearReference(call, points)
        vars(self).update(_options=options, _points=points, _call=call, _own=own, _references={})

    @property
    def length(self) -> float:
        """The distance from the route's first vertex to its last, in the route's own unit."""
        return self._own.length

    def at(
        self, distance: Values, *, out: Any = None, **options: Unpack[QueryOptions]
    ) -> AtResult[Any]:
        """Return the position and the heading at some distance along the route.

        A distance outside it is taken as the nearer end. At a vertex, the heading is that of the
        next leg. The options are ``unit``, ``radians``, ``errors``, ``workers`` and ``out``.

        Returns
        -------
        AtResult
            ``(lat, lon, azimuth)``.
        """
        route, call = self._with(options) if options else (self._own, self._call)
        found: AtResult[Any] = position_at(route, distance, call, out)
        return found

    def between(
        self, start: Scalar, stop: Scalar, **options: Unpack[QueryOptions]
    ) -> Position[Array]:
        """Return the part of the route from one distance along it to another.

        The distances are taken as in `at`. If ``start`` is beyond ``stop``, the part is reversed.

        Returns
        -------
        Position
            ``(lat, lon)`` of both ends, and of the route's vertices between them.

        Examples
        --------
        >>> geo.Route([0, 0, 1], [0, 1, 1], unit="km").between(300, 50).lon.round(3)
        array([1.   , 1.   , 0.449])
        """
        route, call = self._with(options) if options else (self._own, self._call)
        if np.asarray(start, object).ndim or np.asarray(stop, object).ndim:
            raise TypeError("start and stop must each be one number; call between for each part")
        ends = as_numbers(call, start=start, stop=stop)
        if not call.coerce:
            check_values(("start", "stop"), [*map(np.array, ends)], (False, False), call)
        return part_between(route, ends[0], ends[1], call)

    @takes_points
    def locate(
        self,
        lat: Values,
        lon: Values,
        *,
        ordered: bool = False,
        out: Any = None,
        **options: Unpack[QueryOptions],
    ) -> LocateResult[Any]:
        """Return the point of the route that is nearest to another, to within 1 µm.

        Of parts that are equally near, the earlier wins. The options are those of `at`.

        With ``ordered``, the points are a sequence of stops or fixes, and ``along`` never
        decreases. Each goes where the route is locally nearest to it, or stays with the one before,
        so that the total offset is least. Missing points are skipped.

        Returns
        -------
        LocateResult
            ``(along, offset, lat, lon)``. The offset is positive to the right of the route.

        Examples
        --------
        >>> there_and_back = geo.Route([0, 0, 0], [0, 0.02, 0])
        >>> there_and_back.locate(0, [0.005, 0.02, 0.005], ordered=True).along.round(1)
        array([ 556.6, 2226.4, 3896.2])
        """
        route, call = self._with(options) if options else (self._own, self._call)
        found: LocateResult[Any] = (
            located_in_order(route, lat, lon, call, out)
            if ordered is not False and as_flag("ordered", ordered)
            else located(route, (lat, lon), call, out)
        )
        return found

    def _with(self, options: Mapping[str, Any]) -> tuple[LinearReference, Call]:
        """Return the route in the units of a query's `options`, and the query's `Call`."""
        call = with_options(self._options, options)
        if (key := (call.radians, call.metres)) == (self._call.radians, self._call.metres):
            return self._own, call
        if key not in self._references:
            points = converted(*self._points, self._call, call)
            self._references[key] = LinearReference(call, points)
        return self._references[key], call

    def __setattr__(self, name: str, value: object) -> None:
        if type(self) is Route:
            self.__delattr__(name)
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Route cannot be changed; make a new one")

    def __repr__(self) -> str:
        count, unit = len(self._points[0]), self._options["unit"]
        return f"<Route of {count:,} points, {self.length:,.6g} {unit}>"

    def __reduce__(self) -> tuple[Any, ...]:
        derived = {"_options", "_points", "_call", "_own", "_references"}
        return reduced(self, Route, self._points, derived, **self._options)


def _checked(lat: Values, lon: Values, call: Call) -> tuple[Array, Array]:
    points = as_points(("lat", "lon"), lat, lon, call.with_coerce(False))
    lats, lons = own_copies(*points, _BYTES_A_VERTEX)
    if not len(lats):
        raise ValueError("a route needs at least one vertex")
    if (missing := np.isnan(lats + lons)).any():
        raise ValueError(
            f"the vertex in row {missing.argmax()} is missing, so no distance past it is known"
        )
    return lats, lons
