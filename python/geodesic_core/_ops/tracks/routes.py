"""A path that can be asked about by distance along it."""

from typing import Any, NoReturn, Unpack

import numpy as np

from ..._base.arrays import floats
from ..._base.ellipsoid import WGS84
from ..._base.hints import takes_points
from ..._base.options import EllipsoidLike, as_ellipsoid, resolve
from ..._base.pickling import reduced
from ..._base.results import AtResult, LocateResult
from ..._base.types import Errors, QueryOptions, Values
from ..._engine.driver import Operation, apply
from ..._engine.points import as_points
from ..._native.runtime.call import Call
from ..queries import converted, with_options
from .linear_referencing import At, LinearReference, Locate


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
    _own: tuple[Operation, Operation, LinearReference]
    _references: dict[tuple[bool, float], tuple[Operation, Operation, LinearReference]]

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
        lats, lons = (
            floats(a).copy() for a in as_points(("lat", "lon"), lat, lon, call.with_coerce(False))
        )
        if not len(lats):
            raise ValueError("a route needs at least one vertex")
        if (missing := np.isnan(lats + lons)).any():
            raise ValueError(
                f"the vertex in row {missing.argmax()} is missing, so no distance past it is known"
            )
        options = {
            "ellipsoid": chosen,
            "unit": unit,
            "radians": bool(radians),
            "errors": errors,
            "workers": workers,
        }
        vars(self).update(_options=options, _points=(lats, lons), _call=call, _references={})
        vars(self)["_own"] = self._reference(call)

    @property
    def length(self) -> float:
        """From its first vertex to its last, in its own unit."""
        return float(self._own[2].along[-1])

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
        call = with_options(self._options, options) if options else self._call
        found: AtResult[Any] = apply(
            (self._reference(call) if options else self._own)[0], (distance,), call, out
        )
        return found

    @takes_points
    def locate(
        self, lat: Values, lon: Values, *, out: Any = None, **options: Unpack[QueryOptions]
    ) -> LocateResult[Any]:
        """Return the point of the route that is nearest to another, to within 1 µm.

        Of parts that are equally near, the earlier wins. The options are those of `at`.

        Returns
        -------
        LocateResult
            ``(along, offset, lat, lon)``. The offset is positive to the right of the route.
        """
        call = with_options(self._options, options) if options else self._call
        found: LocateResult[Any] = apply(
            (self._reference(call) if options else self._own)[1], (lat, lon), call, out
        )
        return found

    def _reference(self, call: Call) -> tuple[Operation, Operation, LinearReference]:
        key = call.radians, call.metres
        if key not in self._references:
            reference = LinearReference(*converted(*self._points, self._call, call), call)
            at = Operation(At(reference), ("distance",), AtResult)
            self._references[key] = (
                at,
                Operation(Locate(reference), ("lat", "lon"), LocateResult),
                reference,
            )
        return self._references[key]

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
