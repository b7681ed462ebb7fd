"""Takes Shapely geometries apart into runs of coordinates, with Shapely's array functions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._base.extras import require
from .._base.masks import mask_of
from .._base.numbers import nulls_as_none
from .._base.types import AnyArray, Array, Indices
from .._engine.validate import check_values
from .._native.runtime.call import Call
from .._native.runtime.scan import first_invalid

_BATCH = 1 << 13  # geometries at a time
_POINT, _POLYGON = 0, 3  # GEOS's type ids; those above a polygon's have parts


class Paths(NamedTuple):
    """Lines or rings, end to end."""

    lat: Array
    lon: Array
    counts: Indices  # of points, in each
    owners: Indices  # the flat index of the geometry that each belongs to
    holes: AnyArray  # whether each is one


def _shapely() -> Any:
    return require("shapely", "shapely", "measuring geometries")


def as_geometries(geometries: Any) -> tuple[AnyArray, AnyArray]:
    """An array of geometries and None, and where it is None."""
    shapely = _shapely()
    array = np.asarray(geometries, object)
    if (mask := mask_of(geometries)) is not None:
        array = np.where(mask, np.array(None), array)
    if not shapely.is_valid_input(array).all():
        array = nulls_as_none(array)
    if not np.all(fit := shapely.is_valid_input(array)):
        found = type(array.flat[np.argmin(fit)]).__name__
        raise TypeError(f"geometries takes Shapely geometries and None, not {found}")
    return array, shapely.is_missing(array)


def paths_of(array: AnyArray, polygons_only: bool, call: Call) -> Iterator[Paths]:
    """Every ring, and every line unless ``polygons_only``, in checked batches."""
    shapely, flat = _shapely(), array.reshape(-1)
    for start in range(0, len(flat), _BATCH):
        parts = flat[start : start + _BATCH]
        owners = np.arange(start, start + len(parts))
        while len(parts):  # once for each level of nesting
            kinds = shapely.get_type_id(parts)
            wanted = (kinds <= _POLYGON) & (kinds >= (_POLYGON if polygons_only else _POINT + 1))
            # Taking rings out copies them, so leave polygons without holes whole.
            holed = shapely.get_num_interior_rings(parts) > 0
            rings, of = shapely.get_rings(parts[holed], return_index=True)
            whole = wanted & ~holed
            runs = np.concatenate([parts[whole], rings])
            lon, lat = shapely.get_coordinates(runs).T
            paths = Paths(
                lat,
                lon,
                shapely.get_num_coordinates(runs).astype(np.int64),
                np.concatenate([owners[whole], owners[holed][of]]),
                np.concatenate([np.zeros(whole.sum(), bool), np.diff(of, prepend=-1) == 0]),
            )
            if not call.coerce:
                _check(paths, array.shape, call)
            yield paths
            parts, of = shapely.get_parts(parts[kinds > _POLYGON], return_index=True)
            owners = owners[kinds > _POLYGON][of]


def _check(paths: Paths, shape: tuple[int, ...], call: Call) -> None:
    if max(first_invalid(call, paths.lat, True), first_invalid(call, paths.lon, False)) < 0:
        return
    owners = paths.owners.repeat(paths.counts)
    order = owners.argsort(kind="stable")
    found = (
        first_invalid(call, paths.lat[order], True),
        first_invalid(call, paths.lon[order], False),
    )
    point = order[min(row for row in found if row >= 0)]
    index = ", ".join(map(str, np.unravel_index(owners[point], shape)))
    label = f"geometries[{index}]" if shape else "the geometry"
    names = f"a latitude (y) of {label}", f"a longitude (x) of {label}"
    values = paths.lat[point, ...], paths.lon[point, ...]
    check_values(names, values, (True, False), call, "x is longitude")
