"""A drop-in for ``pyproj.Geod``. Longitude comes first, and angles are in [-180, 180]."""

from __future__ import annotations

import array
import math
import warnings
from enum import IntFlag
from typing import Any, NamedTuple

import numpy as np

from .._base.pickling import reduced
from .._base.public import publish
from .._base.types import Array
from .._engine.driver import apply
from .._engine.intake import as_numbers
from .._engine.memory import check_fits
from .._native.compat import geod
from .._native.runtime.call import Call
from .._ops.geodesic import DIRECT, DISTANCE, INVERSE
from .._ops.runs import measure_path
from . import _pyproj_buffers as _buffers
from . import _pyproj_ellipsoid as _ellipsoid
from ._pyproj_buffers import GeodError
from ._shared import call_on

__all__ = ["Geod", "GeodError", "GeodIntermediateFlag", "GeodIntermediateReturn", "reverse_azimuth"]
publish(__name__, GeodError)


class GeodIntermediateFlag(IntFlag):
    """How to round the number of points, whether to refit their spacing, and to keep azimuths."""

    DEFAULT = NPTS_ROUND = 0
    NPTS_CEIL = 0x1
    NPTS_TRUNC = 0x2
    DEL_S_RECALC = 0
    DEL_S_NO_RECALC = 0x10
    AZIS_DISCARD = 0
    AZIS_KEEP = 0x100


class GeodIntermediateReturn(NamedTuple):
    """Points along a geodesic: their number, spacing, total distance, coordinates and azimuths."""

    npts: int
    del_s: float
    dist: float
    lons: Any
    lats: Any
    azis: Any


def _reverse(azimuths: Array, radians: bool) -> Array:
    geod.reverse(azimuths, math.pi if radians else 180.0)
    return azimuths


def reverse_azimuth(azi: Any, radians: bool = False) -> Any:
    """Return azimuths turned by half a circle."""
    return _buffers.like(
        azi, _reverse(_buffers.read(call_on(1, 0, bool(radians)), azi=azi)[0].copy(), radians)
    )


def _wants_back_azimuth(choice: bool | None) -> bool:
    if choice is None:
        message = (
            "these azimuths point backwards; set return_back_azimuth to say which way you want"
        )
        warnings.warn(message, stacklevel=3)
    return choice is None or choice


class Geod:
    """Geodesics on an ellipsoid.

    Give it ``ellps``, one of PROJ's names, or ``a`` with one of ``b``, ``rf``, ``f``, ``es`` and
    ``e``; as keywords, or in a string such as ``"+ellps=WGS84"``. Methods take scalars, lists,
    tuples or arrays of equal length, and give back the same kind. An invalid point gives NaN.

    Examples
    --------
    >>> from geodesic_core.compat.pyproj import Geod
    >>> [round(part, 3) for part in Geod(ellps="WGS84").inv(-95.35, 29.97, -73.98, 40.77)]
    [52.4, -115.078, 2272497.414]
    """

    def __init__(self, initstring: str | None = None, **kwargs: Any) -> None:
        self._ellipsoid = _ellipsoid.parse(initstring, kwargs)
        try:
            self._degrees = call_on(self.a, self.f)
        except ValueError as error:
            raise GeodError(str(error)) from None

    a = property(lambda self: self._ellipsoid.a, doc="The equatorial radius.")
    b = property(lambda self: self._ellipsoid.b, doc="The polar radius.")
    f = property(lambda self: self._ellipsoid.f, doc="The flattening.")
    es = property(lambda self: self._ellipsoid.es, doc="The squared eccentricity.")
    sphere = property(lambda self: abs(self.f) < 1e-8, doc="Whether it is all but a sphere.")
    initstring = property(lambda self: f"+a={self.a} +f={self.f}", doc="As a PROJ string.")

    def _call(self, radians: bool) -> Call:
        return call_on(self._ellipsoid.a, self._ellipsoid.f, bool(radians))

    def fwd(
        self,
        lons: Any,
        lats: Any,
        az: Any,
        dist: Any,
        radians: bool = False,
        inplace: bool = False,
        return_back_azimuth: bool = True,
    ) -> tuple[Any, ...]:
        """Return the longitudes, latitudes and back azimuths (or headings) at the far ends."""
        if not radians and (
            end := geod.fwd(self._degrees, lons, lats, az, dist, return_back_azimuth)
        ):
            return end
        call = self._call(radians)
        columns = _buffers.read(call, lats=lats, lons=lons, az=az, dist=dist)
        lat, lon, heading = apply(DIRECT, (*columns,), call)
        if return_back_azimuth:
            _reverse(heading, radians)
        return _buffers.write((lons, lats, az), (lon, lat, heading), inplace)

    def inv(
        self,
        lons1: Any,
        lats1: Any,
        lons2: Any,
        lats2: Any,
        radians: bool = False,
        inplace: bool = False,
        return_back_azimuth: bool = True,
    ) -> tuple[Any, ...]:
        """Return the azimuths, the back azimuths (or headings on arrival) and the distances."""
        if not radians and (
            line := geod.inv(self._degrees, lons1, lats1, lons2, lats2, return_back_azimuth)
        ):
            return line
        call = self._call(radians)
        columns = _buffers.read(call, lats1=lats1, lons1=lons1, lats2=lats2, lons2=lons2)
        length, azimuth, heading = apply(INVERSE, (*columns,), call)
        if return_back_azimuth:
            _reverse(heading, radians)
        return _buffers.write((lons1, lats1, lons2), (azimuth, heading, length), inplace)

    def npts(
        self,
        lon1: float,
        lat1: float,
        lon2: float,
        lat2: float,
        npts: int,
        radians: bool = False,
        initial_idx: int = 1,
        terminus_idx: int = 1,
    ) -> list[tuple[float, float]]:
        """Return a list of (lon, lat), evenly spaced between two points.

        An index of 0 makes that end one of the ``npts``.
        """
        found = self.inv_intermediate(
            lon1,
            lat1,
            lon2,
            lat2,
            npts,
            0,
            initial_idx,
            terminus_idx,
            radians,
            return_back_azimuth=False,
        )
        return list(zip(found.lons, found.lats, strict=True))

    def inv_intermediate(
        self,
        lon1: float,
        lat1: float,
        lon2: float,
        lat2: float,
        npts: int = 0,
        del_s: float = 0,
        initial_idx: int = 1,
        terminus_idx: int = 1,
        radians: bool = False,
        flags: GeodIntermediateFlag = GeodIntermediateFlag.DEFAULT,
        out_lons: Any = None,
        out_lats: Any = None,
        out_azis: Any = None,
        return_back_azimuth: bool | None = None,
    ) -> GeodIntermediateReturn:
        """Return points between two others: ``npts`` of them, or one about every ``del_s``."""
        back, npts = _wants_back_azimuth(return_back_azimuth), int(npts)
        call = self._call(radians)
        lat1, lon1, lat2, lon2, del_s = as_numbers(
            call, lat1=lat1, lon1=lon1, lat2=lat2, lon2=lon2, del_s=del_s
        )
        if (npts == 0) == (del_s == 0):
            raise GeodError("give either a count, npts, or a spacing, del_s")
        length, azimuth, _ = apply(INVERSE, (lat1, lon1, lat2, lon2), call)
        extra_steps = initial_idx + terminus_idx - 1
        if npts == 0:
            if not (del_s > 0 and math.isfinite(length / del_s)):
                raise GeodError(f"A distance of {length} cannot be cut into steps of {del_s}.")
            count = length / del_s - extra_steps
            if flags & GeodIntermediateFlag.NPTS_CEIL:
                count = math.ceil(count)
            elif not flags & GeodIntermediateFlag.NPTS_TRUNC:
                count += 0.5
            npts = max(int(count), 0)
        if del_s == 0 or not flags & GeodIntermediateFlag.DEL_S_NO_RECALC:
            del_s = length / (npts + extra_steps)
        given = out_lons, out_lats, out_azis
        points = self._walk(
            (lat1, lon1, azimuth), npts, del_s, initial_idx, radians, flags, given, back
        )
        return GeodIntermediateReturn(npts, float(del_s), length, *points)

    def fwd_intermediate(
        self,
        lon1: float,
        lat1: float,
        azi1: float,
        npts: int,
        del_s: float,
        initial_idx: int = 1,
        terminus_idx: int = 1,
        radians: bool = False,
        flags: GeodIntermediateFlag = GeodIntermediateFlag.DEFAULT,
        out_lons: Any = None,
        out_lats: Any = None,
        out_azis: Any = None,
        return_back_azimuth: bool | None = None,
    ) -> GeodIntermediateReturn:
        """Return ``npts`` points, ``del_s`` apart, on the geodesic from a point and an azimuth."""
        back, npts = _wants_back_azimuth(return_back_azimuth), int(npts)
        lat1, lon1, azi1, del_s = as_numbers(
            self._call(radians), lat1=lat1, lon1=lon1, azi1=azi1, del_s=del_s
        )
        given = out_lons, out_lats, out_azis
        points = self._walk(
            (lat1, lon1, azi1), npts, del_s, initial_idx, radians, flags, given, back
        )
        length = del_s * (npts + initial_idx + terminus_idx - 1)
        return GeodIntermediateReturn(npts, del_s, length, *points)

    def _walk(
        self,
        start: tuple[float, float, float],
        n: int,
        step: float,
        first: int,
        radians: bool,
        flags: int,
        given: tuple[Any, Any, Any],
        back: bool,
    ) -> list[Any]:
        """The buffers of longitudes, latitudes and azimuths at steps first, first + 1, ..."""
        if n < 0:
            raise GeodError(f"npts must not be negative, but is {n}.")
        check_fits(56 * n, f"{n:,} points", "Ask for fewer.")
        wanted = 3 if given[2] is not None or flags & GeodIntermediateFlag.AZIS_KEEP else 2
        buffers = [array.array("d", [0]) * n if out is None else out for out in given[:wanted]]
        views = _buffers.outputs(buffers, n)
        lat, lon, heading = apply(
            DIRECT, (*start, (np.arange(n) + first) * step), self._call(radians)
        )
        for view, column in zip(views, (lon, lat, heading), strict=False):
            view[:] = _reverse(column, radians) if back and column is heading else column
        return [*buffers, None][:3]

    def line_lengths(self, lons: Any, lats: Any, radians: bool = False) -> Any:
        """Return the lengths of the legs of a path."""
        lon, lat = _buffers.read(self._call(radians), lons=lons, lats=lats)
        if _buffers.is_scalar(lons):
            return 0.0
        legs = apply(DISTANCE, (lat[:-1], lon[:-1], lat[1:], lon[1:]), self._call(radians))
        return _buffers.like(lons, legs)

    def line_length(self, lons: Any, lats: Any, radians: bool = False) -> float:
        """Return the length of a path."""
        lon, lat = _buffers.read(self._call(radians), lons=lons, lats=lats)
        if len(lon) < 2:
            return 0.0
        return measure_path(lat, lon, self._call(radians))[0]

    def polygon_area_perimeter(
        self, lons: Any, lats: Any, radians: bool = False
    ) -> tuple[float, float]:
        """Return the area of a ring, positive counter-clockwise, and its perimeter."""
        lon, lat = _buffers.read(self._call(radians), lons=lons, lats=lats)
        if len(lon) < 2:
            return 0.0, 0.0
        length, area = measure_path(lat, lon, self._call(radians), ring=True)
        return area, length

    def geometry_length(self, geometry: Any, radians: bool = False) -> float:
        """Return the length of a Shapely geometry. Holes do not count."""
        runs = _runs(geometry)
        return math.fsum(self.line_length(x, y, radians) for x, y, hole in runs if not hole)

    def geometry_area_perimeter(self, geometry: Any, radians: bool = False) -> tuple[float, float]:
        """Return the sum of a Shapely geometry's signed ring areas, and its outer perimeter."""
        area = perimeter = 0.0
        for x, y, hole in _runs(geometry):
            enclosed, length = self.polygon_area_perimeter(x, y, radians)
            area += enclosed
            perimeter += 0 if hole else length
        return area, perimeter

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Geod) and (self.a, self.f) == (other.a, other.f)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, Geod, (self.initstring,), {"_ellipsoid", "_degrees"})

    def __repr__(self) -> str:
        name = _ellipsoid.name_of(self.a, self.f)
        return f"{type(self).__name__}({f'ellps={name!r}' if name else repr(self.initstring)})"


def _runs(geometry: Any, hole: bool = False) -> list[tuple[Any, Any, bool]]:
    """The x and y of each line or ring, and whether it is a hole."""
    if hasattr(geometry, "geoms"):
        return [run for part in geometry.geoms for run in _runs(part)]
    if hasattr(geometry, "exterior"):
        return _runs(geometry.exterior) + [
            r for ring in geometry.interiors for r in _runs(ring, True)
        ]
    try:
        x, y = geometry.xy
    except (AttributeError, NotImplementedError):
        raise GeodError(f"a {type(geometry).__name__} has no coordinates to measure") from None
    return [(x, y, hole)]
