"""Takes Shapely geometries apart into runs of coordinates, with Shapely's array functions."""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._base.ellipsoid import WGS84, Ellipsoid
from .._base.extras import require
from .._base.masks import mask_of, with_numpy_mask
from .._base.numbers import nulls_as_none
from .._base.options import as_flag
from .._base.types import AnyArray, Array, Indices
from .._containers import kind_of, loaded, unwrap
from .._engine.points import POINT as LATITUDE_FIRST
from .._engine.validate import check_values
from .._native.ops.shapes import snap_to_poles
from .._native.runtime.call import Call
from .._native.runtime.scan import largest_valid
from .crs import crs_of, ellipsoid_of

# The default of ``ellipsoid=``. It equals WGS84, but gives way to the ellipsoid of a CRS.
OF_THE_CRS = Ellipsoid(WGS84.a, WGS84.f)

POINT, LINE, SHELL, HOLE = range(4)  # the roles of runs, as in rings.pxd
_POLYGON, _COLLECTION = 3, 7  # GEOS's type ids; those above a polygon's have parts
_ROLE_OF_TYPE = np.array([POINT, LINE, LINE, SHELL], np.int8)
_BATCH = 1 << 13  # geometries at a time


class Runs(NamedTuple):
    """Points, lines and rings, end to end. Holes follow their shell."""

    xy: Array  # longitude and latitude
    ends: Indices  # the row after each one's last point
    roles: AnyArray
    owners: Indices  # the flat index of the geometry that each belongs to

    def invalid_rows(self, call: Call) -> Indices:
        limits = largest_valid(call, False), largest_valid(call, True)
        return np.flatnonzero((np.abs(self.xy) > limits).any(axis=1))

    def invalid_owners(self, call: Call) -> Indices:
        """The owner of each of those."""
        owners: Indices = self.owners[self.ends.searchsorted(self.invalid_rows(call), "right")]
        return owners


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


def call_for(
    resolve: Callable[..., Call], arguments: list[Geometries], ellipsoid: Any, *options: Any
) -> Call:
    """Check the coordinate systems, and the options: unit, radians, errors and workers."""
    radians = as_flag("radians", options[1])
    found = {ellipsoid_of(crs, radians) for each in arguments for crs in each.systems}
    if ellipsoid is OF_THE_CRS and found:
        ellipsoid, *others = found
        if others:
            raise ValueError(
                f"the geometries are on different ellipsoids, {ellipsoid} and {others[0]}; "
                "put them in one CRS, or choose with ellipsoid="
            )
    return resolve(ellipsoid, *options)


def runs_of(geometries: Geometries, least: int, call: Call) -> Iterator[Runs]:
    """In checked batches, every run whose role is ``least`` or later."""
    flat = geometries.array.reshape(-1)
    for start in range(0, len(flat), _BATCH):
        runs = _split(*_simple_parts(flat[start : start + _BATCH], start), least)
        if snap_to_poles(call, runs.xy) and not call.coerce:
            _refuse(geometries, runs, call)
        yield runs


def _simple_parts(parts: AnyArray, start: int) -> tuple[AnyArray, Indices, AnyArray]:
    """Points, lines and polygons, with their owners and their types."""
    library, found = shapely(), []
    owners = np.arange(start, start + len(parts), dtype=np.int64)
    while True:
        kinds = library.get_type_id(parts)
        multiple = kinds > _POLYGON
        if not multiple.any():
            found.append((parts, owners, kinds))
            break
        if found and (nested := np.flatnonzero(kinds == _COLLECTION)).size:
            parts[nested] = [*map(_flattened, parts[nested])]
        found.append((parts[~multiple], owners[~multiple], kinds[~multiple]))
        parts, of = library.get_parts(parts[multiple], return_index=True)
        owners = owners[multiple][of]
    parts, owners, kinds = (
        found[0] if len(found) == 1 else map(np.concatenate, zip(*found, strict=True))
    )
    return parts, owners, kinds


def _flattened(collection: Any) -> Any:
    """A collection with none inside it. Taking out each level would copy all those below it."""
    library = shapely()
    data, at, members = library.to_wkb(collection, output_dimension=2, byte_order=1), 0, []
    while at < len(data):
        start, (kind, count) = at, struct.unpack_from("<xII", data, at)
        at += 21 if kind == 1 else 9 + 16 * count * (kind == 2)  # WKB's point and line
        for _ in range(count if kind == 3 else 0):  # and the rings of its polygon
            at += 4 + 16 * struct.unpack_from("<I", data, at)[0]
        if kind <= 3:
            members.append(data[start:at])
    return library.GeometryCollection(library.from_wkb(members).tolist())


def _split(parts: AnyArray, owners: Indices, kinds: AnyArray, least: int) -> Runs:
    library, roles = shapely(), _ROLE_OF_TYPE[kinds]
    # Taking rings out copies them, so leave polygons without holes whole.
    holed = library.get_num_interior_rings(parts) > 0
    whole = (roles >= least) & (kinds >= 0) & ~holed
    runs, run_owners, roles = parts[whole], owners[whole], roles[whole]
    if holed.any():
        rings, of = library.get_rings(parts[holed], return_index=True)
        ring_roles = np.where(np.diff(of, prepend=-1), SHELL, HOLE).astype(np.int8)
        runs, roles = np.concatenate([runs, rings]), np.concatenate([roles, ring_roles])
        run_owners = np.concatenate([run_owners, owners[holed][of]])
    ends = library.get_num_coordinates(runs).cumsum(dtype=np.int64)
    return Runs(library.get_coordinates(runs), ends, roles, run_owners)


def _refuse(geometries: Geometries, runs: Runs, call: Call) -> None:
    bad, owners = runs.invalid_rows(call), runs.invalid_owners(call)
    shape, lon, lat = geometries.array.shape, *runs.xy[bad[owners.argmin()], :, None]
    index = ", ".join(map(str, np.unravel_index(owners.min(), shape)))
    label = f"{geometries.name}[{index}]" if shape else "the geometry"
    names = f"a latitude (y) of {label}", f"a longitude (x) of {label}"
    check_values(names, (lat[0, ...], lon[0, ...]), LATITUDE_FIRST, call, "x is longitude")
