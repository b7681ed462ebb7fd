"""A drop-in for ``geographiclib.geodesic.Geodesic``, with its lines and polygons.

Results are dictionaries. ``lat1``, ``lon1``, ``azi1`` and ``lat2``, ``lon2``, ``azi2`` are the ends
and the headings there, ``s12`` the distance, ``a12`` the arc on the auxiliary sphere, ``m12`` the
reduced length, ``M12`` and ``M21`` the geodesic scales, and ``S12`` the area down to the equator.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from .. import _IMPORTED  # noqa: F401
from .._base.ellipsoid import WGS84
from .._base.numbers import as_float
from .._base.pickling import reduced
from .._base.quantities import DEGREE, METRE, RATIO, Unit, magnitude
from .._engine.intake import as_numbers
from .._native.compat import details, results
from .._native.compat.details import plain
from .._native.ops.sequences import enclosed_area
from .._native.runtime.call import Call
from ._shared import call_on

__all__ = ["Geodesic", "GeodesicLine", "PolygonArea"]

# The masks are kept as plain integers, with which arithmetic is many times quicker.
_LATITUDE, _LONGITUDE, _AZIMUTH = map(int, (results.LATITUDE, results.LONGITUDE, results.AZIMUTH))
_DISTANCE, _DISTANCE_IN, _UNROLL = map(int, (results.DISTANCE, results.DISTANCE_IN, results.UNROLL))
_REDUCED_LENGTH, _SCALE, _AREA = map(int, (results.REDUCED_LENGTH, results.SCALE, results.AREA))

_OF_THE_START = {"_call", "a", "f", "caps", "lat1", "lon1", "azi1", "salp1", "calp1"}

Result = dict[str, float]


class _Edge(NamedTuple):
    """The values that `details` returns for a geodesic, after its first two."""

    a12: float
    s12: float
    azi2: float
    m12: float
    M12: float
    M21: float
    S12: float
    lon12: float


def _constant(name: str, value: Any, unit: Unit) -> float:
    return float(magnitude(name, value, unit))


def _as_length(value: Any, arc: bool) -> float:
    return as_float("a12", value, DEGREE) if arc else as_float("s12", value, METRE)


def _unrolled(lon: float, estimate: float) -> float:
    """Return `lon` moved by the whole turns that bring it nearest to `estimate`."""
    if not math.isfinite(estimate - lon):
        return math.nan
    return lon + 360.0 * round((estimate - lon) / 360)


class Geodesic:
    """Geodesics on the ellipsoid of equatorial radius ``a`` and flattening ``f``.

    ``outmask`` chooses the results, and ``caps`` what a line can give; both are sums of the masks
    below. ``LONG_UNROLL`` keeps longitudes continuous, so that they count laps.

    Examples
    --------
    >>> from geodesic_core.compat.geographiclib import Geodesic
    >>> round(Geodesic.WGS84.Inverse(29.97, -95.35, 40.77, -73.98)["s12"], 3)
    2272497.414
    """

    # The low bits stand for series in the peer.
    EMPTY = 0
    LATITUDE = _LATITUDE
    LONGITUDE = _LONGITUDE | 8
    AZIMUTH = _AZIMUTH
    DISTANCE = _DISTANCE | 1
    STANDARD = LATITUDE | LONGITUDE | AZIMUTH | DISTANCE
    DISTANCE_IN = _DISTANCE_IN | 3
    REDUCEDLENGTH = _REDUCED_LENGTH | 5
    GEODESICSCALE = _SCALE | 5
    AREA = _AREA | 16
    ALL = STANDARD | DISTANCE_IN | REDUCEDLENGTH | GEODESICSCALE | AREA
    LONG_UNROLL = _UNROLL

    WGS84: ClassVar[Geodesic]

    def __init__(self, a: float, f: float) -> None:
        self.a, self.f = _constant("a", a, METRE), _constant("f", f, RATIO)
        self._call = call_on(self.a, self.f)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, Geodesic, (self.a, self.f), {"a", "f", "_call"})

    def Inverse(
        self, lat1: float, lon1: float, lat2: float, lon2: float, outmask: int = STANDARD
    ) -> Result:
        """Return the shortest geodesic between two points."""
        call = self._call
        if not plain(lat1, lon1, lat2, lon2):
            lat1, lon1, lat2, lon2 = as_numbers(call, lat1=lat1, lon1=lon1, lat2=lat2, lon2=lon2)
        return results.inverse(call, lat1, lon1, lat2, lon2, outmask)

    def Direct(
        self, lat1: float, lon1: float, azi1: float, s12: float, outmask: int = STANDARD
    ) -> Result:
        """Return the geodesic from a point, on an azimuth, for a distance."""
        return self._direct(lat1, lon1, azi1, s12, False, outmask)

    def ArcDirect(
        self, lat1: float, lon1: float, azi1: float, a12: float, outmask: int = STANDARD
    ) -> Result:
        """Return what `Direct` does, for an arc of `a12` degrees in place of a distance."""
        return self._direct(lat1, lon1, azi1, a12, True, outmask)

    def _direct(
        self, lat1: float, lon1: float, azi1: float, length: float, arc: bool, outmask: int
    ) -> Result:
        if not plain(lat1, lon1, azi1):
            lat1, lon1, azi1 = as_numbers(self._call, lat1=lat1, lon1=lon1, azi1=azi1)
        if not plain(length):
            length = _as_length(length, arc)
        return results.direct(self._call, lat1, lon1, azi1, length, arc, outmask)

    def Line(
        self, lat1: float, lon1: float, azi1: float, caps: int = STANDARD | DISTANCE_IN
    ) -> GeodesicLine:
        """Return the line from a point, on an azimuth."""
        return GeodesicLine(self, lat1, lon1, azi1, caps)

    def DirectLine(
        self, lat1: float, lon1: float, azi1: float, s12: float, caps: int = STANDARD | DISTANCE_IN
    ) -> GeodesicLine:
        """Return what `Line` does, with its point 3 at the distance `s12`."""
        line = GeodesicLine(self, lat1, lon1, azi1, caps | self.DISTANCE_IN)
        line.SetDistance(s12)
        return line

    def ArcDirectLine(
        self, lat1: float, lon1: float, azi1: float, a12: float, caps: int = STANDARD | DISTANCE_IN
    ) -> GeodesicLine:
        """Return what `Line` does, with its point 3 at the arc `a12`."""
        line = GeodesicLine(self, lat1, lon1, azi1, caps)
        line.SetArc(a12)
        return line

    def InverseLine(
        self, lat1: float, lon1: float, lat2: float, lon2: float, caps: int = STANDARD | DISTANCE_IN
    ) -> GeodesicLine:
        """Return the line through two points, of which the second is its point 3."""
        if not plain(lat1, lon1, lat2, lon2):
            points = {"lat1": lat1, "lon1": lon1, "lat2": lat2, "lon2": lon2}
            lat1, lon1, lat2, lon2 = as_numbers(self._call, **points)
        sin, cos, a12, s12, *_ = details.inverse(self._call, lat1, lon1, lat2, lon2)
        if caps & _DISTANCE_IN:
            caps |= self.DISTANCE
        azi1 = details.to_azimuth(self._call, sin, cos)
        line = GeodesicLine(self, lat1, lon1, azi1, caps, sin, cos)
        line.a13, line.s13 = a12, s12 if caps & _DISTANCE else math.nan
        return line

    def Polygon(self, polyline: bool = False) -> PolygonArea:
        """Return an empty polygon, or an empty path."""
        return PolygonArea(self, polyline)


Geodesic.WGS84 = Geodesic(WGS84.a, WGS84.f)


class GeodesicLine:
    """Points along one geodesic. ``s13`` and ``a13`` mark a point of reference on it."""

    def __init__(
        self,
        geod: Geodesic,
        lat1: float,
        lon1: float,
        azi1: float,
        caps: int = Geodesic.STANDARD | Geodesic.DISTANCE_IN,
        salp1: float = math.nan,
        calp1: float = math.nan,
    ) -> None:
        self._call = geod._call
        if not plain(lat1, lon1, azi1):
            lat1, lon1, azi1 = as_numbers(self._call, lat1=lat1, lon1=lon1, azi1=azi1)
        self.a, self.f, self.caps = geod.a, geod.f, caps | _LATITUDE | _AZIMUTH | _UNROLL
        if math.isnan(salp1 + calp1):
            azi1 = details.wrap(self._call, azi1)
            salp1, calp1 = details.to_vector(self._call, azi1)
        self.lat1, self.lon1, self.azi1 = details.latitude(self._call, lat1), lon1, azi1
        self.salp1, self.calp1 = salp1, calp1
        self.s13 = self.a13 = math.nan

    def __reduce__(self) -> tuple[Any, ...]:
        start = self.lat1, self.lon1, self.azi1, self.caps, self.salp1, self.calp1
        return reduced(self, GeodesicLine, (Geodesic(self.a, self.f), *start), _OF_THE_START)

    def Position(self, s12: float, outmask: int = Geodesic.STANDARD) -> Result:
        """Return the geodesic to the point at a distance."""
        return self._position(s12, False, outmask)

    def ArcPosition(self, a12: float, outmask: int = Geodesic.STANDARD) -> Result:
        """Return the geodesic to the point at an arc, in degrees."""
        return self._position(a12, True, outmask)

    def SetDistance(self, s13: float) -> None:
        """Put point 3 at a distance."""
        end = self._position(s13, False, 0)
        self.s13, self.a13 = end["s12"], end["a12"]

    def SetArc(self, a13: float) -> None:
        """Put point 3 at an arc."""
        end = self._position(a13, True, _DISTANCE)
        self.s13, self.a13 = end["s12"], end["a12"]

    def _position(self, length: float, arc: bool, outmask: int) -> Result:
        if not plain(length):
            length = _as_length(length, arc)
        return results.position(self._call, self, length, arc, outmask)


class _Ring(NamedTuple):
    """The running state of a `PolygonArea`: its count of points, its ends and its sums."""

    num: int
    last: tuple[float, float]
    first: tuple[float, float]
    # The length, the area down to the equator and the longitude crossed, each in two doubles.
    sums: Sequence[tuple[float, float]]

    def to_point(self, call: Call, lat: float, lon: float) -> _Ring:
        if not plain(lat, lon):
            lat, lon = as_numbers(call, lat=lat, lon=lon)
        if not self.num:
            return _Ring(1, (lat, lon), (lat, lon), self.sums)
        edge = _Edge(*details.inverse(call, *self.last, lat, lon)[2:])
        return self._extended(lat, lon, edge.s12, edge)

    def along_edge(self, call: Call, azi: float, s: float) -> _Ring:
        if not plain(azi, s):
            azi, s = as_numbers(call, azi=azi, s=s)
        sin, cos = details.to_vector(call, azi)
        lat, lon, *rest = details.direct(call, *self.last, sin, cos, s, False)
        edge = _Edge(*rest)
        return self._extended(lat, _unrolled(lon, self.last[1] + edge.lon12), s, edge)

    def _extended(self, lat: float, lon: float, length: float, edge: _Edge) -> _Ring:
        terms = zip(self.sums, (length, edge.S12, edge.lon12), strict=True)
        return _Ring(self.num + 1, (lat, lon), self.first, [details.added(*s, t) for s, t in terms])


class PolygonArea:
    """The perimeter and area of a polygon, or the length of a path, built up point by point."""

    def __init__(self, earth: Geodesic, polyline: bool = False) -> None:
        self.earth, self.polyline, self.area0 = earth, polyline, earth._call.surface
        PolygonArea.Clear(self)  # A subclass may not be ready yet for its own `Clear`.

    def Clear(self) -> None:
        """Forget all points."""
        self.num, self.lat1, self.lon1 = 0, math.nan, math.nan
        self._first = math.nan, math.nan
        self._sums: Sequence[tuple[float, float]] = [(0.0, 0.0)] * 3

    def __reduce__(self) -> tuple[Any, ...]:
        derived = {"earth", "polyline", "area0", "num", "lat1", "lon1", "_first", "_sums"}
        make, arguments, others = reduced(self, PolygonArea, (self.earth, self.polyline), derived)
        if type(self).__setstate__ is not PolygonArea.__setstate__:  # a subclass keeps its own
            return make, arguments, self.__getstate__()
        return make, arguments, [self.num, self.lat1, self.lon1, self._first, self._sums, others]

    def __setstate__(self, state: list[Any]) -> None:
        self.num, self.lat1, self.lon1, self._first, self._sums, *rest = state
        others = rest[0] if rest else None  # the first release stored none
        for attributes in others if isinstance(others, tuple) else (others,):
            for name, value in (attributes or {}).items():
                setattr(self, name, value)

    def _ring(self) -> _Ring:
        return _Ring(self.num, (self.lat1, self.lon1), self._first, self._sums)

    def _keep(self, ring: _Ring) -> None:
        self.num, (self.lat1, self.lon1), self._first, self._sums = ring

    def _totals(self, ring: _Ring, reverse: bool, sign: bool) -> tuple[int, float, float]:
        if self.polyline:
            return ring.num, ring.sums[0][0], math.nan
        if ring.num < 2:
            return ring.num, 0.0, 0.0
        call = self.earth._call
        (perimeter, _), (under, _), (swept, _) = ring.to_point(call, *ring.first).sums
        area = enclosed_area(call, -under if reverse else under, math.radians(swept))
        return ring.num, perimeter, area + self.area0 if area < 0 and not sign else area

    def AddPoint(self, lat: float, lon: float) -> None:
        """Add a vertex."""
        self._keep(self._ring().to_point(self.earth._call, lat, lon))

    def AddEdge(self, azi: float, s: float) -> None:
        """Add the vertex at an azimuth and a distance from the last, if there is one."""
        if self.num:
            self._keep(self._ring().along_edge(self.earth._call, azi, s))

    def Compute(self, reverse: bool = False, sign: bool = True) -> tuple[int, float, float]:
        """Return the number of points, the perimeter and the area, which is NaN for a path.

        Counter-clockwise is positive, unless ``reverse``. Without ``sign``, a ring that goes the
        other way gives the area of the rest of the ellipsoid.
        """
        return self._totals(self._ring(), reverse, sign)

    def TestPoint(
        self, lat: float, lon: float, reverse: bool = False, sign: bool = True
    ) -> tuple[int, float, float]:
        """Return what `Compute` would after `AddPoint`, without adding it."""
        return self._totals(self._ring().to_point(self.earth._call, lat, lon), reverse, sign)

    def TestEdge(
        self, azi: float, s: float, reverse: bool = False, sign: bool = True
    ) -> tuple[int, float, float]:
        """Return what `Compute` would after `AddEdge`, without adding it."""
        if not self.num:
            return 0, math.nan, math.nan
        return self._totals(self._ring().along_edge(self.earth._call, azi, s), reverse, sign)
