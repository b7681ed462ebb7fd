"""The coordinate system of geometries: where it is kept, whether it will do, and its ellipsoid."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...._base.arrays import subscript
from ...._base.ellipsoid import WGS84, Ellipsoid
from ...._base.errors import CrsError
from ...._base.options import as_ellipsoid, as_flag
from ...._base.warning import warn_caller
from ...._containers.dispatch import columns_of, geoarrow_adapter, is_in_arrow, kind_of
from .crs_definitions import (
    USUAL_CODES,
    Definition,
    System,
    Unsuitable,
    definition_of,
    describe,
    is_same_body,
)

if TYPE_CHECKING:
    from .arguments import Geometries

# The default of ``ellipsoid=``. It equals WGS84, but gives way to the ellipsoid of a CRS.
OF_THE_CRS = Ellipsoid(WGS84.a, WGS84.f)

Systems = list[tuple[str, System]]  # pairs of an argument's name and a CRS that it is in


def crs_of(container: Any) -> list[Any]:
    """Return a list of each CRS that `container` names, or that the containers in it name."""
    if type(container) in (list, tuple):
        kinds = {*map(type, container)} - {type(None), bytes}
        if all(hasattr(kind, "geom_type") and hasattr(kind, "wkb") for kind in kinds):
            return []
        return [crs for item in container for crs in crs_of(item)]
    if is_in_arrow(container):
        return [*crs_in_metadata(geoarrow_adapter().metadata_of(container))]
    if kind_of(container) == "pandas":
        if container.ndim == 2:
            return [crs for column in columns_of(container) or () for crs in crs_of(column)]
        if hasattr(container.dtype, "categories"):
            return crs_of(container.dtype.categories)
        container = getattr(container, "array", container)  # a Series' attribute may be a row
    crs = getattr(container, "crs", None)
    return [] if crs is None else [crs]


@lru_cache(maxsize=64)
def crs_in_metadata(metadata: bytes) -> tuple[str, ...]:
    """Return the CRS in the `metadata` of a GeoArrow column as a tuple of one, or else ()."""
    crs = json.loads(metadata or b"{}").get("crs")
    if isinstance(crs, dict) and crs:  # PROJJSON. Its own code can spare the need for pyproj.
        code = "{authority}:{code}".format_map(defaultdict(str, crs.get("id", {})))
        return (code if code in USUAL_CODES else json.dumps(crs),)
    return (str(crs),) if crs and crs not in ("0", "srid:0") else ()


def systems_of(arguments: Sequence[Geometries], radians: bool, has_ellipsoid: bool) -> Systems:
    """Return the systems of `arguments`, which must be in longitude and latitude.

    Raise CrsError if one is not, or if its unit of angle is not the call's. A CRS that is not known
    is passed over if the caller `has_ellipsoid`.
    """
    found, radians = [], as_flag("radians", radians)
    for each in arguments:
        faults: dict[Definition, str] = {}
        for crs in each.systems:
            definition = definition_of(crs)
            try:
                system = describe(definition, radians)
            except ImportError:
                faults[definition] = (
                    f"{definition!r:.60}, cannot be read without pyproj; pip install pyproj"
                )
                continue
            if isinstance(system, System):
                found.append((each.name, system))
            elif system is not None:
                advice = _how_to_convert(each, definition, system, radians)
                faults[definition] = f"{system.name}, {system.problem}; {advice}"
            elif not has_ellipsoid:
                faults[definition] = (
                    f"{definition!r:.60}, is not known; if it is in longitude and latitude, "
                    "give ellipsoid="
                )
        if faults:
            raise CrsError(_first_fault(each, faults))
    return found


def _first_fault(geometries: Geometries, faults: dict[Definition, str]) -> str:
    """Return the message for the first of `faults`. For SRIDs, it names the first row at fault."""
    label, definition = geometries.name, next(iter(faults))
    if geometries.has_own_srids:
        srids = geometries.column.srids()
        row = int(np.isin(srids, [*faults]).argmax())
        label, definition = label + subscript(row, geometries.column.shape), int(srids[row])
    return f"the CRS of {label}, {faults[definition]}"


def _how_to_convert(each: Geometries, srid: Definition, crs: Unsuitable, radians: bool) -> str:
    if crs.conversion is None:
        return "it has no ellipsoid, so measure it flat, with Shapely"
    where = ""
    if each.has_own_srids:
        maker = "GeoSeries.from_wkb" if each.is_wkb else "GeoSeries"
        is_single = each.column.shape == ()
        source = f"geopandas.{maker}({f'[{each.name}]' if is_single else 'rows'}, crs={srid})"
        where = "" if is_single else f", on the rows with the SRID {srid}; or leave them out"
    elif each.is_wkb or each.was_unwrapped:
        source, where = "frame", ", on a GeoPandas frame of that data"
    elif hasattr(each.given, "to_crs"):
        source = each.name.removesuffix(".geometry")  # a join takes the whole table
    else:
        source = f"geopandas.GeoSeries({each.name})"
    unit = " and so needs radians=False" if radians else ""
    return f"use {source}{crs.conversion}, which is in degrees{unit}{where}"


def ellipsoid_for(arguments: Sequence[Geometries], ellipsoid: Any, radians: bool) -> Ellipsoid:
    """Check the systems of one or two `arguments`, and return the ellipsoid to measure on.

    That is `ellipsoid` if the caller gave one, or else that of the systems, or else WGS84.
    """
    if not (arguments[0].systems or arguments[-1].systems):
        return WGS84 if ellipsoid is OF_THE_CRS else as_ellipsoid(ellipsoid)
    systems = systems_of(arguments, radians, ellipsoid is not OF_THE_CRS)
    chosen = _shared_ellipsoid(systems) if ellipsoid is OF_THE_CRS else as_ellipsoid(ellipsoid)
    if len(arguments) == 2:  # Coordinates are compared only between two arguments.
        check_together(systems, None)
    return chosen


def _shared_ellipsoid(systems: Systems) -> Ellipsoid:
    """Return the ellipsoid that `systems` share, whatever their order, or raise CrsError.

    GRS80 is within 0.1 mm of WGS84, so either does for both.
    """
    if len(systems) == 1:
        return systems[0][1].ellipsoid
    owners = {system.ellipsoid: name for name, system in systems}
    least, *others = sorted(owners, key=lambda each: (each.a, each.f))
    for other in others:
        if other.a != least.a or other.f - least.f > 1e-10:
            raise CrsError(
                f"the geometries are on different ellipsoids, {least} in {owners[least]} and "
                f"{other} in {owners[other]}; put them in one CRS, or choose with ellipsoid="
            )
    return least


def check_together(systems: Systems, body: Ellipsoid | None) -> None:
    """Raise if `systems` cannot be compared, or are not on `body`. Warn if their datums differ."""
    for name, system in systems:
        first_name, first = systems[0]
        if body and not is_same_body(system.ellipsoid.a, body):
            raise CrsError(
                f"{name} is in {system.name}, on another body than the index's {body}; "
                "build the index from geometries in that CRS"
            )
        if conflict := _conflict(first, system):
            raise CrsError(
                f"{first_name} is in {first.name} and {name} in {system.name}, which count "
                f"{conflict}"
            )
    datums = {system.datum: system.name for _, system in systems if system.datum}
    if len(datums) > 1:
        warn_caller(
            f"the datums of {' and '.join(datums.values())} differ, which can move a point by "
            "hundreds of metres; put the geometries in one CRS, with GeoSeries.to_crs"
        )


def _conflict(a: System, b: System) -> str | None:
    if abs(a.prime_meridian - b.prime_meridian) > 1e-9:
        return (
            "longitude from different prime meridians; put them in one CRS, with GeoSeries.to_crs"
        )
    if a.directions and b.directions and a.directions != b.directions:
        # GeoSeries.to_crs would not do: PROJ takes x for the latitude where longitude counts west.
        return (
            f"in opposite directions, ({a.directions}) and ({b.directions}); mirror one with "
            "GeoSeries.scale(-1, origin=(0, 0)), and give it the other's CRS with "
            "set_crs(crs, allow_override=True)"
        )
    return None
