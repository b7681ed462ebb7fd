"""A drop-in for ``pyproj.Geod``. Longitude comes first, and angles are in [-180, 180]."""

from __future__ import annotations

import array
import math
import sys
import warnings
from collections.abc import Iterator
from enum import IntFlag
from functools import cache
from typing import Any, NamedTuple

from .. import _IMPORTED  # noqa: F401
from .._base.pickling import reduced
from .._base.public import publish
from .._engine.driver import solve
from .._engine.intake import as_numbers
from .._engine.memory import check_fits
from .._native.compat import geod as _geod
from .._native.compat.details import plain
from .._native.ops.sequences import quick_path
from .._native.runtime.call import Call
from .._ops.exact import DIRECT, DISTANCE, INVERSE
from .._ops.sequences import measure_path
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


_ANGLES = call_on(1, 0), call_on(1, 0, True)
_new = tuple.__new__  # a named tuple's own constructor would take as long as a short walk
_WALK_PIECE = 1 << 17
# The flags are kept as plain integers, with which arithmetic is many times quicker.
_CEIL, _TRUNC, _NO_RECALC = (
    GeodIntermediateFlag[name].value for name in ("NPTS_CEIL", "NPTS_TRUNC", "DEL_S_NO_RECALC")
)


def reverse_azimuth(azi: Any, radians: bool = False) -> Any:
    """Return azimuths turned by half a circle."""
    call = _ANGLES[bool(radians)]
    if (turned := _geod.reversed_azimuths(call, azi)) is not None:
        return turned
    column = _buffers.read(call, azi=azi)[0].copy()
    _geod.reverse(call, column)
    return _buffers.like(azi, column)


def _wants_back_azimuth(choice: bool | None) -> bool:
    if choice is None:
        message = (
            "these azimuths point backwards; set return_back_azimuth to say which way you want"
        )
        warnings.warn(message, stacklevel=3)
    return choice is None or choice


def _set_up(
    initstring: str | None, keywords: dict[str, Any]
) -> tuple[_ellipsoid.Constants, Call, Call]:
    a, _, f, _ = constants = _ellipsoid.parse(initstring, keywords)
    try:
        return constants, call_on(a, f), call_on(a, f, True)
    except ValueError as error:
        raise GeodError(str(error)) from None


@cache
def _named(name: str) -> tuple[_ellipsoid.Constants, Call, Call]:
    return _set_up(None, {"ellps": name})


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
        name = kwargs.get("ellps") if initstring is None and len(kwargs) == 1 else None
        found = _named(name) if type(name) is str else _set_up(initstring, kwargs)
        self._ellipsoid, self._degrees, self._radians = found

    a = property(lambda self: self._ellipsoid.a, doc="The equatorial radius.")
    b = property(lambda self: self._ellipsoid.b, doc="The polar radius.")
    f = property(lambda self: self._ellipsoid.f, doc="The flattening.")
    es = property(lambda self: self._ellipsoid.es, doc="The squared eccentricity.")
    sphere = property(lambda self: abs(self.f) < 1e-8, doc="Whether it is all but a sphere.")
    initstring = property(lambda self: f"+a={self.a} +f={self.f}", doc="As a PROJ string.")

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
        call = self._radians if radians else self._degrees
        if not inplace and (end := _geod.fwd(call, lons, lats, az, dist, return_back_azimuth)):
            return end
        columns = _buffers.read(call, lats=lats, lons=lons, az=az, dist=dist)
        lat, lon, heading = solve(DIRECT, (*columns,), call)
        if return_back_azimuth:
            _geod.reverse(call, heading)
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
        call, back = self._radians if radians else self._degrees, return_back_azimuth
        if not inplace and (line := _geod.inv(call, lons1, lats1, lons2, lats2, back)):
            return line
        columns = _buffers.read(call, lats1=lats1, lons1=lons1, lats2=lats2, lons2=lons2)
        length, azimuth, heading = solve(INVERSE, (*columns,), call)
        if back:
            _geod.reverse(call, heading)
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
        call, spaces = (
            self._radians if radians else self._degrees,
            npts + initial_idx + terminus_idx - 1,
        )
        if type(npts) is int and npts > 0 and spaces and plain(lon1, lat1, lon2, lat2):
            azimuth, _, length = _geod.inv(call, lon1, lat1, lon2, lat2, False) or (math.nan,) * 3
            step = lat1, lon1, azimuth, length / spaces
            if points := _geod.short_walk(call, step, initial_idx, npts, 0, False):
                return [*zip(points[0], points[1])]  # noqa: B905 (a keyword would double its cost)
        ends, steps = (lon1, lat1, lon2, lat2), (initial_idx, terminus_idx)
        found = self.inv_intermediate(*ends, npts, 0, *steps, radians, return_back_azimuth=False)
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
        call = self._radians if radians else self._degrees
        if not plain(lat1, lon1, lat2, lon2, del_s):
            given = {"lat1": lat1, "lon1": lon1, "lat2": lat2, "lon2": lon2, "del_s": del_s}
            lat1, lon1, lat2, lon2, del_s = as_numbers(call, **given)
        if (npts == 0) == (del_s == 0):
            raise GeodError("give either a count, npts, or a spacing, del_s")
        azimuth, _, length = _geod.inv(call, lon1, lat1, lon2, lat2, False) or (math.nan,) * 3
        extra_steps = initial_idx + terminus_idx - 1
        if npts == 0:
            if not (del_s > 0 and math.isfinite(length / del_s)):
                raise GeodError(f"A distance of {length} cannot be cut into steps of {del_s}.")
            count = length / del_s - extra_steps
            if int(flags) & _CEIL:
                count = math.ceil(count)
            elif not int(flags) & _TRUNC:
                count += 0.5
            npts = max(int(count), 0)
        if del_s == 0 or not int(flags) & _NO_RECALC:
            del_s = length / (npts + extra_steps)
        outs = out_lons, out_lats, out_azis
        points = _walk(call, (lat1, lon1, azimuth, del_s), initial_idx, npts, flags, outs, back)
        return _new(GeodIntermediateReturn, (npts, float(del_s), length, *points))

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
        call = self._radians if radians else self._degrees
        if not plain(lat1, lon1, azi1, del_s):
            lat1, lon1, azi1, del_s = as_numbers(call, lat1=lat1, lon1=lon1, azi1=azi1, del_s=del_s)
        outs, del_s = (out_lons, out_lats, out_azis), float(del_s)
        points = _walk(call, (lat1, lon1, azi1, del_s), initial_idx, npts, flags, outs, back)
        length = del_s * (npts + initial_idx + terminus_idx - 1)
        return _new(GeodIntermediateReturn, (npts, del_s, length, *points))

    def line_lengths(self, lons: Any, lats: Any, radians: bool = False) -> Any:
        """Return the lengths of the legs of a path."""
        call = self._radians if radians else self._degrees
        if (legs := _geod.line_lengths(call, lons, lats)) is not None:
            return legs
        lon, lat = _buffers.read(call, lons=lons, lats=lats)
        if _buffers.is_scalar(lons):
            return 0.0
        return _buffers.like(lons, solve(DISTANCE, (lat[:-1], lon[:-1], lat[1:], lon[1:]), call))

    def line_length(self, lons: Any, lats: Any, radians: bool = False) -> float:
        """Return the length of a path."""
        call = self._radians if radians else self._degrees
        quick = quick_path(call, lats, lons, False, True)
        return (quick or _length_and_area(call, lons, lats, False))[0]

    def polygon_area_perimeter(
        self, lons: Any, lats: Any, radians: bool = False
    ) -> tuple[float, float]:
        """Return the area of a ring, positive counter-clockwise, and its perimeter."""
        call = self._radians if radians else self._degrees
        quick = quick_path(call, lats, lons, True, True)
        length, area = quick or _length_and_area(call, lons, lats, True)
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
        return reduced(self, Geod, (self.initstring,), {"_ellipsoid", "_degrees", "_radians"})

    def __repr__(self) -> str:
        name = _ellipsoid.name_of(self.a, self.f)
        return f"{type(self).__name__}({f'ellps={name!r}' if name else repr(self.initstring)})"


def _length_and_area(call: Call, lons: Any, lats: Any, ring: bool) -> tuple[float, float]:
    lon, lat = _buffers.read(call, lons=lons, lats=lats)
    return measure_path(lat, lon, call, ring) if len(lon) > 1 else (0.0, 0.0)


def _walk(
    call: Call,
    line: tuple[float, float, float, float],
    first: int,
    n: int,
    flags: int,
    given: tuple[Any, Any, Any],
    back: bool,
) -> tuple[Any, ...]:
    """Return buffers of the longitudes, latitudes and azimuths at `n` steps from step `first`.

    `line` is a latitude, a longitude, an azimuth and the length of a step. `given` has the caller's
    buffers, or None for each that is to be made. Azimuths that are not wanted are None.
    """
    if given[0] is given[1] is given[2] is None and (
        short := _geod.short_walk(call, line, first, n, flags, back)
    ):
        return short
    if n < 0:
        raise GeodError(f"npts must not be negative, but is {n}.")
    check_fits(24 * n, f"{n:,} points", "Ask for fewer.")
    wanted = 3 if given[2] is not None or flags & GeodIntermediateFlag.AZIS_KEEP else 2
    buffers = [array.array("d", [0]) * n if out is None else out for out in given[:wanted]]
    views = _buffers.outputs(buffers, n)
    for start in range(0, n, _WALK_PIECE):
        lons, lats, *azimuths = (view[start : start + _WALK_PIECE] for view in views)
        _geod.walk(call, line, first + start, lons, lats, azimuths[0] if azimuths else None, back)
    return (*buffers, None)[:3]


def _runs(geometry: Any) -> Iterator[tuple[Any, Any, bool]]:
    """Yield the x and the y of each line or ring of `geometry`, and whether it is a hole."""
    shapely: Any = sys.modules.get("shapely")
    pending = [(geometry, False)]
    while pending:
        part, hole = pending.pop()
        is_shapely = isinstance(part, getattr(shapely, "Geometry", ()))
        if hasattr(part, "geoms"):
            pending += [(member, False) for member in part.geoms]
        elif hasattr(type(part) if is_shapely else part, "exterior") and (
            not is_shapely or shapely.get_num_interior_rings(part)
        ):
            pending += [*((ring, True) for ring in part.interiors), (part.exterior, False)]
        elif is_shapely:  # a polygon with no holes is its shell
            xy = shapely.get_coordinates(part)
            yield xy[:, 0], xy[:, 1], hole
        elif hasattr(part, "xy"):
            x, y = part.xy
            yield x, y, hole
        else:
            raise GeodError(f"a {type(part).__name__} has no coordinates to measure")
