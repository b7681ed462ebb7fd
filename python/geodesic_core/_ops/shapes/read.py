"""Takes Shapely geometries apart into packed of coordinates, with Shapely's array functions."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..._base.ellipsoid import WGS84, Ellipsoid
from ..._base.extras import require
from ..._base.masks import mask_of, with_mask, with_numpy_mask
from ..._base.numbers import nulls_as_none
from ..._base.options import as_ellipsoid, as_flag
from ..._base.types import AnyArray, Array, Indices
from ..._containers import kind_of, loaded, rewrap, unwrap
from ..._engine.points import POINT as LATITUDE_FIRST
from ..._engine.validate import check_values
from ..._native.geometry.measure import snap_to_poles
from ..._native.geometry.wkb import read_wkb
from ..._native.runtime.call import Call
from ..._native.runtime.scan import largest_valid
from .crs import crs_of, ellipsoid_of

# The default of ``ellipsoid=``. It equals WGS84, but gives way to the ellipsoid of a CRS.
OF_THE_CRS = Ellipsoid(WGS84.a, WGS84.f)

POINT, LINE, SHELL, HOLE = range(4)  # the roles of packed, as in rings.pxd
_POLYGON, _COLLECTION = 3, 7  # GEOS's type ids; those above a polygon's have parts
_ROLE_OF_TYPE = np.array([POINT, LINE, LINE, SHELL], np.int8)
_ROLE_OF_CLASS = {"Point": POINT, "LineString": LINE, "LinearRing": LINE, "Polygon": SHELL}
_BATCH = 1 << 13  # geometries at a time


class Packed(NamedTuple):
    """Points, lines and rings, end to end. Holes follow their shell."""

    xy: Array  # longitude and latitude
    ends: Indices  # the row after each one's last point
    roles: AnyArray
    owners: Indices  # the flat index of the geometry that each belongs to

    def invalid_rows(self, call: Call) -> Indices:
        limits = largest_valid(call, False), largest_valid(call, True)
        return np.flatnonzero((np.abs(self.xy) > limits).any(axis=1))

    def owners_of(self, rows: Indices) -> Indices:
        owners: Indices = self.owners[self.ends.searchsorted(rows, "right")]
        return owners

    def unusable_owners(self, call: Call) -> tuple[Indices, Indices]:
        """Those with a point that is missing or invalid, and those with one that is invalid."""
        invalid = self.invalid_rows(call) if call.coerce else np.empty(0, np.int64)
        if not (len(invalid) or np.isnan(self.xy).any()):
            return invalid, invalid
        missing = np.flatnonzero(np.isnan(self.xy)) // 2
        return self.owners_of(np.concatenate([missing, invalid])), self.owners_of(invalid)


class Geometries(NamedTuple):
    """An argument of a function in `shapes`."""

    name: str
    given: Any  # its container, in memory
    array: AnyArray  # of geometries and None
    systems: list[Any]  # each CRS that came with it


@cache
def shapely() -> Any:
    return require("shapely", "shapely", "measuring geometries")


def as_geometries(name: str, given: Any) -> Geometries:
    library = shapely()
    if isinstance(given, library.Geometry):
        array = np.empty((), object)
        array[()] = given
        return Geometries(
            name, given, array, [srid] if (srid := int(library.get_srid(array))) > 0 else []
        )
    systems, (given,) = crs_of(given), loaded([given])
    while kind_of(given) in ("xarray", "dask_array"):
        given = unwrap(name, given)
    held = given if kind_of(given) else with_numpy_mask(given)
    array = np.asarray(held, object)
    if (mask := mask_of(held)) is not None:
        array = np.where(mask, np.array(None), array)
    if not library.is_valid_input(array).all():
        array = nulls_as_none(array)
        if not np.all(fit := library.is_valid_input(array)):
            found = type(array.flat[np.argmin(fit)]).__name__
            raise TypeError(f"{name} takes Shapely geometries and None, not {found}")
    if not systems and (srids := library.get_srid(array)).max(initial=0) > 0:
        systems = np.unique(srids[srids > 0]).tolist()
    return Geometries(name, given, array, systems)


def is_labelled(given: Any) -> bool:
    return kind_of(given) == "pandas" and hasattr(given, "index")


def in_container(
    geometries: AnyArray, arguments: Sequence[Geometries], mask: AnyArray | None
) -> Any:
    """A result as a GeoSeries with its CRS if an argument was one, or as one geometry if 0-d."""
    if labelled := [each.given for each in arguments if is_labelled(each.given)]:
        result = rewrap(geometries, labelled, None, None)
        kept = (crs for given in labelled for crs in crs_of(given))
        if result.ndim == 1 and any(str(given.dtype) == "geometry" for given in labelled):
            return sys.modules["geopandas"].GeoSeries(result, crs=next(kept, None))
        return result
    return geometries.item() if geometries.ndim == 0 else with_mask(geometries, mask)


def ellipsoid_for(arguments: Sequence[Geometries], ellipsoid: Any, radians: bool) -> Ellipsoid:
    """Check the coordinate systems. They choose the ellipsoid, unless one was given."""
    found = set()
    for each in arguments:
        for crs in each.systems:
            found.add(ellipsoid_of(crs, as_flag("radians", radians)))
    if ellipsoid is not OF_THE_CRS:
        return as_ellipsoid(ellipsoid)
    if len(found) > 1:
        raise ValueError(
            f"the geometries are on different ellipsoids, {found.pop()} and {found.pop()}; "
            "put them in one CRS, or choose with ellipsoid="
        )
    return found.pop() if found else WGS84


def packed_batches(geometries: Geometries, least: int, call: Call) -> Iterator[Packed]:
    """In checked batches, every run whose role is ``least`` or later."""
    flat = geometries.array.reshape(-1)
    for start in range(0, len(flat), _BATCH):
        packed = _of_one(flat[0], least) if len(flat) == 1 else None
        packed = packed or joined([*_take_apart(flat[start : start + _BATCH], start, least)])
        if snap_to_poles(call, packed.xy) and not call.coerce:
            _refuse(geometries, packed, call)
        yield packed


def joined(batches: Sequence[Packed]) -> Packed:
    if len(batches) < 2:
        none = np.empty(0, np.int64)
        return batches[0] if batches else Packed(np.empty((0, 2)), none, none.astype(np.int8), none)
    xy, ends, roles, owners = map(np.concatenate, zip(*batches, strict=True))
    offsets = np.cumsum([0, *(len(batch.xy) for batch in batches[:-1])])
    return Packed(xy, ends + offsets.repeat([len(batch.ends) for batch in batches]), roles, owners)


def read_whole(geometry: Any, least: int) -> tuple[Array, Indices, AnyArray]:
    """The coordinates, ends and roles of one geometry. It costs little a part, but much a point."""
    return read_wkb(shapely().to_wkb(geometry, output_dimension=2), least)


def _of_one(geometry: Any, least: int) -> Packed | None:
    """What `_take_apart` gives for a point, a line or a polygon without holes, much sooner."""
    library, role = shapely(), _ROLE_OF_CLASS.get(type(geometry).__name__, -1)
    if role < least or (role == SHELL and library.get_num_interior_rings(geometry)):
        return None
    xy = library.get_coordinates(geometry)
    return Packed(
        xy, np.array([len(xy)], np.int64), np.array([role], np.int8), np.zeros(1, np.int64)
    )


def _take_apart(parts: AnyArray, start: int, least: int) -> Iterator[Packed]:
    library, owners = shapely(), np.arange(start, start + len(parts), dtype=np.int64)
    for level in range(3):  # a collection, a multi-part geometry in it, and the parts of that
        kinds = library.get_type_id(parts)
        multiple = kinds > _POLYGON
        if not multiple.any():
            yield _split(parts, owners, kinds, least)
            return
        yield _split(parts[~multiple], owners[~multiple], kinds[~multiple], least)
        if level:  # taking out each further level would copy all those below it
            for row in np.flatnonzero(kinds == _COLLECTION):
                xy, ends, roles = read_whole(parts[row], least)
                yield Packed(xy, ends, roles, np.full(len(ends), owners[row]))
            multiple &= kinds != _COLLECTION
        parts, of = library.get_parts(parts[multiple], return_index=True)
        owners = owners[multiple][of]


def _split(parts: AnyArray, owners: Indices, kinds: AnyArray, least: int) -> Packed:
    library, roles = shapely(), _ROLE_OF_TYPE[kinds]
    # Taking rings out copies them, so leave polygons without holes whole.
    holed = library.get_num_interior_rings(parts) > 0
    whole = (roles >= least) & (kinds >= 0) & ~holed
    packed, run_owners, roles = parts[whole], owners[whole], roles[whole]
    if holed.any():
        rings, of = library.get_rings(parts[holed], return_index=True)
        ring_roles = np.where(np.diff(of, prepend=-1), SHELL, HOLE).astype(np.int8)
        packed, roles = np.concatenate([packed, rings]), np.concatenate([roles, ring_roles])
        run_owners = np.concatenate([run_owners, owners[holed][of]])
    ends = library.get_num_coordinates(packed).cumsum(dtype=np.int64)
    return Packed(library.get_coordinates(packed), ends, roles, run_owners)


def _refuse(geometries: Geometries, packed: Packed, call: Call) -> None:
    owners = packed.owners_of(bad := packed.invalid_rows(call))
    shape, lon, lat = geometries.array.shape, *packed.xy[bad[owners.argmin()], :, None]
    index = ", ".join(map(str, np.unravel_index(owners.min(), shape)))
    label = f"{geometries.name}[{index}]" if shape else "the geometry"
    names = f"a latitude (y) of {label}", f"a longitude (x) of {label}"
    check_values(names, (lat[0, ...], lon[0, ...]), LATITUDE_FIRST, call, "x is longitude")
