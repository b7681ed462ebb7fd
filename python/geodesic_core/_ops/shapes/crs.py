"""The coordinate system of geometries: where it is kept, whether it will do, and its ellipsoid."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

from ..._base.ellipsoid import WGS84, Ellipsoid
from ..._base.options import as_ellipsoid
from ..._containers import columns_of, kind_of

_LONGITUDE_AND_LATITUDE = {"4326", "EPSG:4326", "OGC:CRS84", "CRS84"}


def crs_of(geometries: Any) -> list[Any]:
    """What the container says. A plain pandas column keeps it on its array."""
    if kind_of(geometries) == "pandas":  # an attribute of these may be a row or a column
        columns = columns_of(geometries) if geometries.ndim == 2 else None
        holders = [getattr(column, "array", column) for column in columns or [geometries]]
    elif type(geometries) in (list, tuple):
        nested = {*map(type, geometries)} - {type(None)}
        if all(hasattr(kind, "geom_type") and hasattr(kind, "wkb") for kind in nested):
            return []
        return [crs for item in geometries for crs in crs_of(item)]
    else:
        holders = [geometries]
    return [crs for holder in holders if (crs := getattr(holder, "crs", None)) is not None]


def ellipsoid_of(crs: Any, radians: bool) -> Ellipsoid:
    """Raise unless its coordinates are longitude and latitude in the call's unit of angle."""
    key = crs if isinstance(crs, (str, int)) else getattr(crs, "srs", None)
    return _checked(crs, radians) if not isinstance(key, (str, int)) else _known(key, radians)


@lru_cache(maxsize=64)
def _known(text: str | int, radians: bool) -> Ellipsoid:
    if str(text).upper() in _LONGITUDE_AND_LATITUDE and not radians:
        return WGS84
    return _checked(text, radians)


def _parsed(crs: Any) -> Any:
    try:
        from pyproj import CRS
        from pyproj.exceptions import CRSError
    except ImportError:
        raise ValueError(
            f"the geometries have the CRS {crs!r:.60}, which cannot be read without pyproj"
        ) from None
    try:
        return CRS.from_user_input(crs)
    except CRSError:
        raise ValueError(f"the geometries have the CRS {crs!r:.60}, which is not known") from None


def _checked(given: Any, radians: bool) -> Ellipsoid:
    crs = plain = _parsed(given)
    while plain.is_bound or plain.is_compound:
        plain = plain.source_crs if plain.is_bound else plain.sub_crs_list[0]
    axis = plain.axis_info[0]
    if not plain.is_geographic:
        problem = "is not in longitude and geodetic latitude"
    elif plain.is_derived:
        problem = "has a rotated pole, or is otherwise derived"
    elif not math.isclose(axis.unit_conversion_factor, 1 if radians else math.pi / 180):
        problem = f"has its angles in the unit {axis.unit_name!r}"
    else:
        return as_ellipsoid(plain)
    raise ValueError(f"the CRS of geometries, {crs.name}, {problem}{_advice(plain)}")


def _advice(crs: Any) -> str:
    if (datum := crs.ellipsoid) is None:
        return ""
    a, b = datum.semi_major_metre, datum.semi_minor_metre
    target = 4326 if abs(a / WGS84.a - 1) < 0.005 else f'"+proj=longlat +a={a} +b={b}"'
    return f"; use geopandas.GeoSeries(geometries).to_crs({target}), which is in degrees"
