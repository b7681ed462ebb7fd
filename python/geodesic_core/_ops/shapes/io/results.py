"""Gives the results of functions in `shapes` back in the kind of container of their arguments."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._base.arrays import spread
from ...._base.extras import shapely
from ...._base.masks import mask_of, with_mask
from ...._base.types import AnyArray, Array, Edges, Indices
from ...._containers.dispatch import (
    check_column,
    columns_of,
    geoarrow_adapter,
    pandas_adapter,
    polars_adapter,
    rewrap,
)
from ...._engine.output import finished
from ...._native.geometry.io.wkb_writer import to_wkb
from ...._native.geometry.model.packed import Packed
from .arguments import Geometries
from .crs import crs_in_metadata
from .crs_definitions import as_projjson, as_pyproj, definition_of


def mask_for(arguments: Sequence[Geometries], shape: tuple[int, ...], out: Any) -> AnyArray | None:
    """Return a flat mask of the rows of `shape` that are masked or null in `arguments`.

    Return None if the result can be neither masked nor null.
    """
    mask = None
    for each in arguments:
        nullable = each.arrow if each.kind and out is None else None
        if nullable or each.is_masked:
            mask = np.zeros(shape, bool) if mask is None else mask
            if (own := nullable.nulls() if nullable else mask_of(each.given)) is not None:
                mask |= own
    if mask is None:
        return None
    for each in arguments:  # A null scalar beside a column makes every row null.
        if each.arrow and not each.kind and each.arrow.nulls():
            mask[...] = True
    return mask.reshape(-1)


def numbers_like(
    flat: Array,
    shape: tuple[int, ...],
    arguments: Sequence[Geometries],
    mask: AnyArray | None,
    out: Any,
    target: Any,
) -> Any:
    """Return the numbers `flat` in `shape`, in the container of `arguments`, or a float if 0-d.

    If the caller gave `out`, they are written to `target`, its view, and `out` is returned.
    """
    if target is None and not shape:
        return flat.item()
    numbers = flat.reshape(shape)
    mask = None if mask is None else mask.reshape(shape)
    if target is not None:
        target[...] = numbers
    elif columns := [each.given for each in arguments if each.kind]:
        is_nullable = any(each.arrow and each.kind for each in arguments)
        return rewrap([numbers], columns, mask if is_nullable else None)[0]
    return numbers if out is None and mask is None else finished(numbers, out, mask)


class NewGeometries:
    """A result that is filled batch by batch, in the form and the CRS of the arguments."""

    __slots__ = "_arguments", "_model", "_shape", "_srids", "flat", "is_wkb"

    def __init__(self, arguments: Sequence[Geometries], shape: tuple[int, ...], size: int) -> None:
        self._arguments, self._shape = arguments, shape
        self._model = max(arguments, key=_rank) if len(arguments) > 1 else arguments[0]
        self.flat, self.is_wkb = np.empty(size, object), self._model.is_wkb
        self._srids: Indices | None = None
        for each in reversed(arguments):
            if each.has_own_srids or (each.systems and each.column.distinct_srids()):
                own = spread(each.column.srids().reshape(each.column.shape), shape).astype(np.int64)
                self._srids = own if self._srids is None else np.where(own > 0, own, self._srids)

    def put(
        self, start: int, packed: Packed, replacements: dict[int, Packed] | None = None
    ) -> None:
        """Store the geometries of `packed` from the row `start`.

        `to_wkb` applies `replacements`.
        """
        rows = slice(start, start + packed.size)
        values = to_wkb(packed, None if self._srids is None else self._srids[rows], replacements)
        self.flat[rows] = values if self.is_wkb else shapely.from_wkb(values)

    def put_objects(self, start: int, made: AnyArray) -> None:
        """Store Shapely's geometries `made` from the row `start`."""
        rows = slice(start, start + len(made))
        srids = None if self._srids is None else np.maximum(self._srids[rows], 0)
        if srids is not None:
            made = shapely.set_srid(made, srids.astype(np.intc))
        if not self.is_wkb:
            self.flat[rows] = made
        elif srids is None:
            self.flat[rows] = shapely.to_wkb(made, flavor="iso")
        else:  # `made` has no z or m, so a row with no SRID is still ISO WKB.
            self.flat[rows] = shapely.to_wkb(made, include_srid=True)

    def in_container(self, mask: AnyArray | None, edges: Edges) -> Any:
        """Return the geometries in the arguments' kind of container, with the flat `mask`.

        Arrow's metadata states `edges`. If that is None, it repeats what the arguments state.
        """
        model, arguments = self._model, self._arguments
        if not self._shape:
            return self.flat[0]
        made = self.flat.reshape(self._shape)
        if not model.kind:
            return made if mask is None else with_mask(made, mask.reshape(self._shape))
        if self.is_wkb:
            metadata = _metadata(arguments)
            if edges and metadata is not None:
                metadata = _with_edges(metadata, edges)
            if model.arrow or (metadata and crs_in_metadata(metadata)):
                return _in_arrow(made, model, metadata)
        return _in_columns(made, arguments)


def _in_columns(made: AnyArray, arguments: Sequence[Geometries]) -> Any:
    columns = [each.given for each in arguments if each.kind]
    result = rewrap([made], columns)[0]
    parts = [part for given in columns for part in columns_of(given) or [given]]
    if not any(str(getattr(part, "dtype", None)) == "geometry" for part in parts):
        return result
    crs, geo_series = _container_crs(arguments), sys.modules["geopandas"].GeoSeries
    crs = as_pyproj(crs) if isinstance(crs, str) else crs
    if result.ndim == 1:
        return geo_series(result, crs=crs)
    return pandas_adapter().wrap_columns([geo_series(c, crs=crs).array for c in made.T], result)


def _rank(each: Geometries) -> tuple[bool, ...]:
    """Return a key by which the argument that results should resemble sorts highest.

    A column wins, and then an array. WKB wins among single geometries, and Shapely among arrays.
    """
    many = each.column.shape != ()
    return each.kind == "pandas", each.kind == "polars", bool(each.kind), many, many != each.is_wkb


def _container_crs(arguments: Sequence[Geometries]) -> Any:
    """Return the first CRS that a container of `arguments` names, as text or as pyproj's.

    Return None if there is none. An SRID does not count, since it stays in its geometry.
    """
    return next((a.systems[0] for a in arguments if a.systems and not a.has_own_srids), None)


def _metadata(arguments: Sequence[Geometries]) -> bytes | None:
    """Return the GeoArrow metadata for a result of `arguments`, or None for plain bytes.

    Each entry comes from the first argument that has it.
    """
    own = [each.arrow.metadata for each in arguments if each.arrow and each.arrow.is_geoarrow]
    crs = _container_crs(arguments)
    is_in_arrow = any(each.arrow or (each.is_wkb and each.systems) for each in arguments)
    if crs is not None and is_in_arrow and not any(map(crs_in_metadata, own)):
        own.append(_metadata_with(crs))
    return geoarrow_adapter().merged_metadata(own) if own else None


def _with_edges(metadata: bytes, edges: Edges) -> bytes:
    """Return the GeoArrow `metadata` with its entry for edges set to `edges`.

    GeoArrow names exact geodesics after Karney. It has no word for planar edges, its default.
    """
    entries = json.loads(metadata or b"{}")
    if entries.get("edges") == (wanted := "karney" if edges == "geodesic" else None):
        return metadata
    entries.pop("edges", None)
    return json.dumps(entries | {"edges": wanted} if wanted else entries).encode()


def _metadata_with(crs: Any) -> bytes:
    if not isinstance(crs, str):
        crs = as_projjson(definition_of(crs))
    elif crs.startswith("{"):
        crs = json.loads(crs)
    return json.dumps({"crs": crs}).encode()


def _in_arrow(values: AnyArray, model: Geometries, metadata: bytes | None) -> Any:
    kind = model.kind
    if kind == "pandas" and model.given.ndim == 2:
        wrap = geoarrow_adapter().wrap_wkb
        columns = [wrap(column, metadata, None, None) for column in values.T]
        as_pandas = sys.modules["pandas"].arrays.ArrowExtensionArray
        return pandas_adapter().wrap_columns([*map(as_pandas, columns)], model.given)
    check_column(values, {"polars": "Polars", "pandas": "pandas"}.get(kind or "", "PyArrow"))
    if kind == "polars":
        return polars_adapter().wrap_wkb(values, metadata)
    storage = model.arrow and model.arrow.storage
    return geoarrow_adapter().wrap_wkb(values, metadata, model.given, storage)
