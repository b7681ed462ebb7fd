"""Gives the results of functions in `shapes` back in the kind of container of their arguments."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._base.extras import shapely
from ...._base.masks import joint_mask, with_mask
from ...._base.types import AnyArray, Array
from ...._containers.dispatch import adapter, check_column, columns_of, is_column, kind_of, rewrap
from ...._engine.output import finished
from .arguments import Geometries
from .crs import crs_in_metadata
from .crs_definitions import as_projjson, as_pyproj, definition_of
from .wkb_reader import to_wkb


def _has_column(each: Geometries) -> bool:
    """Whether a result goes in its container. For Shapely's objects, that must have labels."""
    if each.is_wkb:
        return is_column(each.given) and each.column.shape != ()
    return kind_of(each.given) == "pandas" and hasattr(each.given, "index")


def _are_nullable(arguments: Sequence[Geometries]) -> bool:
    return any(each.arrow and each.arrow.shape for each in arguments)


def mask_for(arguments: Sequence[Geometries], shape: tuple[int, ...], out: Any) -> AnyArray | None:
    """Where the result is masked or null, before any row is coerced. None if it can be neither."""
    mask = joint_mask([each.given for each in arguments], shape)
    if out is None and _are_nullable(arguments):
        mask = np.zeros(shape, bool) if mask is None else mask
        for each in arguments:
            if each.arrow and (nulls := each.arrow.nulls()) is not None:
                mask |= nulls
    return mask


def numbers_like(
    numbers: Array, arguments: Sequence[Geometries], mask: AnyArray | None, out: Any, target: Any
) -> Any:
    """A result in the arguments' column, or a float if 0-d. ``target`` is the view of ``out``."""
    if target is not None:
        target[...] = numbers
    elif columns := [each.given for each in arguments if _has_column(each)]:
        return rewrap(numbers, columns, mask if _are_nullable(arguments) else None, None)
    elif numbers.ndim == 0:
        return numbers.item()
    return finished(numbers, out, mask)


def geometries_like(made: AnyArray, arguments: Sequence[Geometries], mask: AnyArray | None) -> Any:
    """Shapely geometries as a result: in the form, the container and the CRS of the arguments."""
    srids = None
    for each in reversed(arguments):
        if each.systems and (own := each.column.srids()).max(initial=0) > 0:
            srids = np.where(own > 0, own, 0 if srids is None else srids)
    model = max(arguments, key=_rank)
    if model.is_wkb:
        made = to_wkb(made, srids)
        metadata = _metadata(arguments)
        if _has_column(model) and (model.arrow or (metadata and crs_in_metadata(metadata))):
            return _in_arrow(made, model, metadata)
    elif srids is not None:
        made = np.where(srids > 0, np.asarray(shapely.set_srid(made, srids), object), made)
    if not _has_column(model):
        return made.item() if made.ndim == 0 else with_mask(made, mask)
    columns = [each.given for each in arguments if _has_column(each)]
    result = rewrap(made, columns, None, None)
    parts = [part for given in columns for part in columns_of(given) or [given]]
    if not any(str(getattr(part, "dtype", None)) == "geometry" for part in parts):
        return result
    crs, geo_series = _container_crs(arguments), sys.modules["geopandas"].GeoSeries
    crs = as_pyproj(crs) if isinstance(crs, str) else crs
    if result.ndim == 1:
        return geo_series(result, crs=crs)
    return adapter("pandas").wrap_columns([geo_series(c, crs=crs).array for c in made.T], result)


def _rank(each: Geometries) -> tuple[bool, ...]:
    """Results resemble the first of the highest: a column, or else many geometries, or else WKB."""
    column, many = _has_column(each), each.column.shape != ()
    kind = kind_of(each.given) if column else None
    return kind == "pandas", kind == "polars", column, many, many != each.is_wkb


def _container_crs(arguments: Sequence[Geometries]) -> Any:
    """The first that a container names, as text or as pyproj's. An SRID stays in its geometry."""
    return next((a.systems[0] for a in arguments if a.systems and not a.has_own_srids), None)


def _metadata(arguments: Sequence[Geometries]) -> bytes | None:
    """GeoArrow's. Each entry comes from the first argument that has it. None for plain bytes."""
    own = [each.arrow.metadata for each in arguments if each.arrow and each.arrow.is_geoarrow]
    crs = _container_crs(arguments)
    is_in_arrow = any(each.arrow or (each.is_wkb and each.systems) for each in arguments)
    if crs is not None and is_in_arrow and not any(map(crs_in_metadata, own)):
        own.append(_metadata_with(crs))
    return adapter("geoarrow").merged_metadata(own) if own else None


def _metadata_with(crs: Any) -> bytes:
    if not isinstance(crs, str):
        crs = as_projjson(definition_of(crs))
    elif crs.startswith("{"):
        crs = json.loads(crs)
    return json.dumps({"crs": crs}).encode()


def _in_arrow(values: AnyArray, model: Geometries, metadata: bytes | None) -> Any:
    kind = kind_of(model.given)
    if kind == "pandas" and model.given.ndim == 2:
        wrap = adapter("geoarrow").wrap_wkb
        columns = [wrap(column, metadata, None, None) for column in values.T]
        as_pandas = sys.modules["pandas"].arrays.ArrowExtensionArray
        return adapter(kind).wrap_columns([*map(as_pandas, columns)], model.given)
    check_column(values, {"polars": "Polars", "pandas": "pandas"}.get(kind or "", "PyArrow"))
    if kind == "polars":
        return adapter(kind).wrap_wkb(values, metadata)
    storage = model.arrow and model.arrow.storage
    return adapter("geoarrow").wrap_wkb(values, metadata, model.given, storage)
