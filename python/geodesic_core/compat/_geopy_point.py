"""geopy's Point: what it accepts, and how it prints."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from numbers import Number
from typing import Any

from .._base.numbers import as_float
from .._base.options import METRES
from .._base.pickling import reduced
from .._base.quantities import DEGREE, METRE, Unit
from ._geopy_text import read_position

KILOMETRES = {unit: metres / 1000 for unit, metres in METRES.items()} | {"nm": METRES["nmi"] / 1000}
KILOMETRE = METRE._replace(size=METRES["km"])


def _coordinate(name: str, value: Any, unit: Unit) -> float:
    """Return `value` as a float in `unit`. As in geopy, None is 0, and text is parsed."""
    if (
        type(value) is not int
        and hasattr(value, "__array_ufunc__")
        and getattr(value, "ndim", 0) == 0
    ):
        return as_float(name, value, unit) + 0.0
    return float(value or 0)


class Point:
    """A latitude and longitude in degrees, and an altitude in kilometres.

    It takes those numbers, a sequence of them, another point, or a string such as
    ``"64.15, -21.94"`` or ``"S 33 51m 24s, E 151 12m 55s, 65 m"``.
    """

    __slots__ = ("altitude", "latitude", "longitude")
    latitude: float
    longitude: float
    altitude: float

    def __new__(cls, latitude: Any = None, longitude: Any = None, altitude: Any = None) -> Point:
        if longitude is None and altitude is None and latitude is not None:
            if isinstance(latitude, str):
                return cls.from_string(latitude)
            if isinstance(latitude, Number):
                raise ValueError(f"a Point needs a longitude as well as the latitude {latitude!r}")
            try:
                parts = iter(latitude)
            except TypeError:
                raise TypeError(
                    f"a Point is made of numbers, a sequence or text, not {latitude!r}"
                ) from None
            return cls.from_sequence(parts)
        lat, lon, height = (
            latitude if type(latitude) is float else _coordinate("latitude", latitude, DEGREE),
            longitude if type(longitude) is float else _coordinate("longitude", longitude, DEGREE),
            0.0 if altitude is None else _coordinate("altitude", altitude, KILOMETRE),
        )
        lat, lon = lat + 0.0, lon + 0.0
        if lat - lat or lon - lon or height - height:  # x - x is NaN unless x is finite.
            raise ValueError(f"a Point cannot hold NaN or an infinity: {(lat, lon, height)}")
        if abs(lat) > 90:
            warnings.warn("A Point takes (latitude, longitude), in that order.", stacklevel=2)
            raise ValueError(f"the latitude {lat} is beyond a pole")
        if abs(lon) > 180:
            lon = math.remainder(lon, 360) + 0.0
            lon = -lon if lon == 180 else lon
        self = object.__new__(cls)
        self.latitude, self.longitude, self.altitude = lat, lon, height
        return self

    @classmethod
    def from_point(cls, point: Any) -> Point:
        """Copy a point."""
        return cls(point.latitude, point.longitude, point.altitude)

    @classmethod
    def from_sequence(cls, seq: Iterable[Any]) -> Point:
        """Read a latitude, a longitude and perhaps an altitude."""
        parts = [*islice(seq, 4)]
        if len(parts) > 3:
            raise ValueError("too many values for a latitude, a longitude and an altitude")
        return cls(*parts)

    @classmethod
    def from_string(cls, string: str) -> Point:
        """Read decimal or sexagesimal degrees, and perhaps an altitude with its unit.

        A label may come first. N, S, E or W may stand before or after each angle.
        """
        lat, lon, height = read_position(string)
        return cls(cls.parse_degrees(*lat), cls.parse_degrees(*lon), cls.parse_altitude(*height))

    @classmethod
    def parse_degrees(
        cls, degrees: Any, arcminutes: Any, arcseconds: Any, direction: str | None = None
    ) -> float:
        """Combine the parts of an angle. The directions S and W change its sign."""
        if direction not in (None, "N", "S", "E", "W"):
            raise ValueError(f"direction takes N, S, E, W or None, not {direction!r}")
        whole, part = float(degrees), float(arcminutes) / 60 + float(arcseconds) / 3600
        angle = whole + math.copysign(1, whole) * part
        return -angle if direction in ("S", "W") else angle

    @classmethod
    def parse_altitude(cls, distance: Any, unit: str) -> Any:
        """Convert an altitude to kilometres. None stays None."""
        if distance is None:
            return None
        if unit not in KILOMETRES:
            raise NotImplementedError(
                f"an altitude takes a unit from {[*KILOMETRES]}, not {unit!r}"
            )
        return float(distance) * KILOMETRES[unit]

    def format(
        self, altitude: Any = None, deg_char: str = "", min_char: str = "m", sec_char: str = "s"
    ) -> str:
        """Write degrees, minutes and seconds. ``altitude`` is whether to add it, or its unit."""

        def sexagesimal(angle: float, letters: str) -> str:
            minutes = abs(angle) % 1 * 60
            parts = f"{int(abs(angle))}{deg_char} {int(minutes)}{min_char}"
            return f"{parts} {minutes % 1 * 60:g}{sec_char} {letters[angle < 0]}"

        angles = sexagesimal(self.latitude, "NS"), sexagesimal(self.longitude, "EW")
        return self._joined(angles, altitude)

    def format_unicode(self, altitude: Any = None) -> str:
        """Write what `format` does, with the degree sign and primes."""
        return self.format(altitude, "\N{DEGREE SIGN}", "\N{PRIME}", "\N{DOUBLE PRIME}")

    def format_decimal(self, altitude: Any = None) -> str:
        """Write decimal degrees. ``altitude`` is as for `format`."""
        return self._joined((str(self.latitude), str(self.longitude)), altitude)

    def format_altitude(self, unit: str = "km") -> str:
        """Write the altitude with its unit."""
        return f"{from_kilometres(self.altitude, unit)}{unit}"

    def _joined(self, parts: tuple[str, ...], altitude: Any) -> str:
        if self.altitude if altitude is None else altitude:
            parts += (self.format_altitude(altitude if isinstance(altitude, str) else "km"),)
        return ", ".join(parts)

    def __iter__(self) -> Iterator[float]:
        return iter((self.latitude, self.longitude, self.altitude))

    def __getitem__(self, index: Any) -> Any:
        return (self.latitude, self.longitude, self.altitude)[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        parts = [*self]
        parts[index] = value
        lat, lon, height = parts
        self.latitude, self.longitude, self.altitude = Point(lat, 0 if lon is None else lon, height)

    def __eq__(self, other: object) -> bool:
        return (*self,) == (*other,) if isinstance(other, Iterable) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, Point, (self.latitude, self.longitude, self.altitude), Point.__slots__)

    def __repr__(self) -> str:
        return f"Point{(*self,)}"

    def __str__(self) -> str:
        return self.format()


def from_kilometres(kilometres: Any, unit: str) -> Any:
    if unit == "m":
        return kilometres * 1000
    if unit == "ft":
        return kilometres / KILOMETRES["mi"] * 5280
    return kilometres / KILOMETRES[unit]
