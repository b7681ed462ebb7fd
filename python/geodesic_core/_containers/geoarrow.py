"""Columns of geometries in Arrow's memory, as WKB or in GeoArrow's native layouts.

PyArrow holds them all, whichever library they came from. It keeps the name and the metadata of an
extension that is not registered on the field, not on the array, so those are read first.
"""

from __future__ import annotations

import json
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from types import SimpleNamespace
from typing import Any

import numpy as np
import pyarrow as pa

from .._base.errors import CrsError
from .._base.extras import require
from .._base.types import AnyArray
from .._native.geometry.io.geoarrow_buffers import ArrowArray
from .._native.geometry.io.values import Values
from .dispatch import kind_of, pandas_adapter

WKB = "geoarrow.wkb"
_NAME, _METADATA = b"ARROW:extension:name", b"ARROW:extension:metadata"

# WKB's type code at each level of a native layout, from the outside in. Rings and vertices have 0.
_CODES = {
    "point": (1,),
    "linestring": (2, 0),
    "polygon": (3, 0, 0),
    "multipoint": (4, 1),
    "multilinestring": (5, 2, 0),
    "multipolygon": (6, 3, 0, 0),
    "geometrycollection": (7, None),
    "geometry": (None,),  # a union of the other layouts; the last digit of a type id is the code
}
_BY_CHILD_NAMES = {
    (): "point",
    ("vertices",): "linestring",
    ("rings", "vertices"): "polygon",
    ("points",): "multipoint",
    ("linestrings", "vertices"): "multilinestring",
}
_DIMENSIONS = {"xy": 0, "xyz": 1000, "xym": 2000, "xyzm": 3000}
_SHORT_CHUNK = 32  # rows. Opening a chunk costs about as much as reading this many.


class ArrowColumn:
    """A column of geometries in Arrow's memory, read chunk by chunk.

    The attribute ``given`` is the container that results should resemble.
    """

    def __init__(self, name: str, given: Any) -> None:
        self.given, whole, self.extension, metadata = _imported(name, given)
        chunks = [chunk for chunk in getattr(whole, "chunks", [whole]) if len(chunk)]
        if len(whole) < _SHORT_CHUNK * (len(chunks) - 1):
            chunks = _concatenated(whole) or chunks
        self._chunks = [*map(_storage, chunks or [pa.nulls(0, _storage_type(whole.type))])]
        self._arrays = [_as_native(name, chunk, self.extension) for chunk in self._chunks]
        self._starts = [0, *accumulate(map(len, self._chunks))]
        self.is_geoarrow = (self.extension or "").startswith("geoarrow.")
        self.metadata = merged_metadata([metadata]) if self.is_geoarrow else b""
        self.storage = _storage_type(self._chunks[0].type)
        self.guesses_z = _has_unnamed_third_ordinate(self.storage)
        self.is_wkb = self.storage.num_fields == 0
        self.shape: tuple[int, ...] = () if isinstance(given, pa.Scalar) else (len(whole),)

    def values(self, start: int, stop: int, whole: bool) -> Values:
        """Return the rows from `start` to `stop`, or to the end of the chunk that holds `start`."""
        chunk = bisect_right(self._starts, start) - 1
        first = self._starts[chunk]
        return self._arrays[chunk].values(start - first, stop - first, whole)

    def nulls(self) -> AnyArray | None:
        if not any(map(_may_have_nulls, self._chunks)):
            return None
        return np.concatenate([*map(_is_null, self._chunks)]).reshape(self.shape)


def _concatenated(chunked: Any) -> list[Any] | None:
    """Return `chunked` as a list of one chunk, or None if PyArrow cannot safely join it.

    PyArrow trusts offsets, so a column with damaged ones is left to our own reader.
    """
    try:
        chunked.validate(full=True)
        # Offsets may have only 32 bits. Views have none, and PyArrow 16 cannot give their size.
        if str(_storage_type(chunked.type)) == "binary_view" or chunked.nbytes < 1 << 30:
            return [pa.concat_arrays(chunked.chunks)]
    except (pa.ArrowException, IndexError):
        pass
    return None


def _may_have_nulls(array: Any) -> bool:
    return bool(
        pa.types.is_union(array.type) or pa.types.is_dictionary(array.type) or array.null_count
    )


def _is_null(array: Any) -> AnyArray:
    """Return which rows of `array` are null.

    The nulls of a dictionary or a union may be in its children, where PyArrow 16 does not look.
    """
    if pa.types.is_dictionary(array.type):
        rows = np.asarray(array.indices.fill_null(0))
        among_values = np.append(_is_null(_storage(array.dictionary)), False)
        is_null = _is_null(array.indices) | among_values.take(rows.astype(np.intp), mode="clip")
        return np.asarray(is_null)
    if not pa.types.is_union(array.type):
        return np.asarray(array.is_null())
    found = np.zeros(len(array), bool)
    for place, code in enumerate(array.type.type_codes):
        if len(array) and (child := array.field(place)).null_count:
            codes = np.frombuffer(array.buffers()[1], np.int8, len(array), array.offset)
            rows = np.frombuffer(array.buffers()[2], np.int32, len(array), 4 * array.offset)
            found |= (codes == code) & np.asarray(child.is_null()).take(rows, mode="clip")
    return found


def wrap_wkb(values: AnyArray, metadata: bytes | None, model: Any, storage: Any) -> Any:
    """Return `values`, which are WKB or None, in the same kind of container as `model`.

    With `metadata`, the column has GeoArrow's type. `storage` is its binary type, if that suits.
    """
    if str(storage) not in ("large_binary", "binary_view"):
        storage = pa.binary()
    array = pa.array(values, storage)
    if metadata is not None:
        array = _wkb_type(storage, metadata).wrap_array(array)
    if kind_of(model) == "pandas":
        return pandas_adapter().wrap_arrow(array, model)
    is_whole = isinstance(array, pa.Array) and isinstance(model, pa.ChunkedArray)
    return pa.chunked_array([array]) if is_whole else array


class WkbType(pa.ExtensionType):  # type: ignore[misc]
    """GeoArrow's WKB, where no library has registered it. Pickles of results name this class."""

    def __init__(self, storage: Any, metadata: bytes) -> None:
        self._metadata = metadata
        super().__init__(storage, WKB)

    def __eq__(self, other: object) -> bool:
        """Compare metadata too. PyArrow does not, and would concatenate different CRSs."""
        return isinstance(other, WkbType) and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Any, bytes]:
        return self.storage_type, self._metadata

    def __arrow_ext_serialize__(self) -> bytes:
        return self._metadata

    @classmethod
    def __arrow_ext_deserialize__(cls, storage: Any, metadata: bytes) -> WkbType:
        return cls(storage, metadata)


def _wkb_type(storage: Any, metadata: bytes) -> Any:
    ours = WkbType(storage, metadata or b"{}")
    registered = _field(ours.__arrow_c_schema__()).type
    return registered if isinstance(registered, pa.BaseExtensionType) else ours


def _field(capsule: Any) -> Any:
    return pa.field(SimpleNamespace(__arrow_c_schema__=lambda: capsule))


def _extension(field: Any) -> tuple[str | None, bytes]:
    """Return the name and the metadata of the extension type of `field`.

    For a dictionary, they may be on the type of its values.
    """
    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    if isinstance(kind, pa.ExtensionType):
        return kind.extension_name, kind.__arrow_ext_serialize__()
    name, metadata = ((field.metadata or {}).get(key) for key in (_NAME, _METADATA))
    return name and name.decode(), metadata or b""


def metadata_of(container: Any) -> bytes:
    """Return the GeoArrow metadata of a `container` in Arrow's memory, or b"" if it has none."""
    *_, extension, metadata = _imported("geometries", container)
    return merged_metadata([metadata]) if (extension or "").startswith("geoarrow.") else b""


def merged_metadata(sources: Sequence[bytes]) -> bytes:
    """Return metadata that takes each entry from the first of `sources` that has it.

    A null entry counts as absent, and is left out.
    """
    return _merged(*sources)


@lru_cache(maxsize=64)
def _merged(*sources: bytes) -> bytes:
    given = [*map(_entries, sources)]
    merged: dict[str, Any] = {}
    for entries in given:
        if merged.get("crs") or not entries.get("crs"):  # the type of a CRS goes with that CRS
            entries = {key: entries[key] for key in entries if key not in ("crs", "crs_type")}
        merged |= {k: v for k, v in entries.items() if v is not None and k not in merged}
    # Types are equal only if their metadata has the same bytes, so keep those if possible.
    return sources[given.index(merged)] if merged in given else json.dumps(merged).encode()


def _entries(metadata: bytes) -> dict[str, Any]:
    with suppress(ValueError):
        if isinstance(entries := json.loads(metadata or b"{}"), dict):
            return entries
    raise CrsError(f"a column's metadata, {metadata!r:.60}, is not a JSON object")


def _imported(name: str, given: Any) -> tuple[Any, Any, str | None, bytes]:
    """Import `given` into PyArrow.

    Return the container that results should resemble, the PyArrow array, and the name and the
    metadata of its extension type.
    """
    kind = kind_of(given)
    if type(given).__module__.startswith("polars.") and hasattr(given, "to_series"):
        _check_one_column(name, given.columns)
        return _imported(name, given.to_series())
    if kind == "polars":
        named = hasattr(given.dtype, "ext_name")
        metadata = (given.dtype.ext_metadata() or "").encode() if named else b""
        return given, pa.chunked_array(given), given.dtype.ext_name() if named else None, metadata
    if kind == "pandas":
        whole = getattr(given, "array", given).__arrow_array__()
        return given, whole, *_extension(pa.field("", whole.type))
    if kind == "arrow":
        whole = pa.repeat(given, 1) if isinstance(given, pa.Scalar) else given
        return given, whole, *_extension(pa.field("", given.type))
    if isinstance(given, (pa.Table, pa.RecordBatch)):
        _check_one_column(name, given.column_names)
        return given.column(0), given.column(0), *_extension_in_table(given.schema)
    return _from_capsule(name, given)


def _from_capsule(name: str, given: Any) -> tuple[Any, Any, str | None, bytes]:
    if hasattr(given, "__arrow_c_stream__"):
        described = given
        if not hasattr(given, "__arrow_c_schema__"):  # PyArrow would drop the stream's field
            given = require("nanoarrow", "arrow", "reading an Arrow stream").c_array_stream(given)
            described = given.get_schema()
        field, whole = pa.field(described), pa.chunked_array(given)
    else:
        schema, array = given.__arrow_c_array__()
        field, described = _field(schema), None
        capsules = field.__arrow_c_schema__(), array
        whole = pa.array(SimpleNamespace(__arrow_c_array__=lambda requested_schema=None: capsules))
    extension, metadata = _extension(field)
    if not extension and pa.types.is_dictionary(whole.type):  # PyArrow drops its values' field
        nanoarrow = require("nanoarrow", "arrow", "reading a dictionary from an Arrow capsule")
        schema = nanoarrow.c_schema(described) if described else nanoarrow.c_array(given).schema
        extension, metadata = _extension(pa.field(schema.dictionary))
    if not extension and pa.types.is_struct(whole.type) and _dimensions(whole.type) is None:
        table = pa.schema([*whole.type], field.metadata)
        return _imported(name, pa.table(whole.flatten(), schema=table))
    return whole, whole, extension, metadata


def _check_one_column(name: str, columns: list[str]) -> None:
    if len(columns) != 1:
        raise TypeError(
            f"{name} is a table of {len(columns)} columns; select just that of the geometries"
        )


def _extension_in_table(schema: Any) -> tuple[str | None, bytes]:
    """Return the name and the metadata of the extension type of the one column in `schema`.

    GeoParquet's metadata fills in what the column's field lacks.
    """
    name, metadata = _extension(schema.field(0))
    described = _entries((schema.metadata or {}).get(b"geo", b"")).get("columns", {})
    column = described.get(schema.names[0])
    if column is None or not (name or "geoarrow.").startswith("geoarrow."):
        return name, metadata
    edges = column.get("edges")  # GeoArrow has no word for planar edges, which are its default.
    filed = {"crs": column.get("crs", "OGC:CRS84"), "edges": None if edges == "planar" else edges}
    name = name or f"geoarrow.{column.get('encoding', 'WKB').lower()}"
    return name, merged_metadata([metadata, json.dumps(filed).encode()])


def _storage_type(kind: Any) -> Any:
    """Return the Arrow type that `kind` stores, below any extension or dictionary."""
    if isinstance(kind, pa.BaseExtensionType):
        return _storage_type(kind.storage_type)
    return _storage_type(kind.value_type) if pa.types.is_dictionary(kind) else kind


def _storage(array: Any) -> Any:
    array.validate()  # This checks the sizes of buffers, but not the offsets in them.
    if isinstance(array, pa.ExtensionArray):
        return _storage(array.storage)
    if pa.types.is_null(array.type) or pa.types.is_fixed_size_binary(array.type):
        return array.cast(pa.large_binary())
    return array


def _dictionary(array: Any, values: ArrowArray) -> ArrowArray:
    rows = array.indices.cast(pa.int64(), safe=False)
    return ArrowArray("dictionary", rows, rows.buffers(), [values], 8, 0)


def _as_native(name: str, array: Any, extension: str | None) -> ArrowArray:
    if pa.types.is_dictionary(array.type):
        return _dictionary(array, _as_native(name, _storage(array.dictionary), extension))
    kind = str(array.type)
    if kind in ("binary", "large_binary", "binary_view"):
        storage = "views" if kind == "binary_view" else "binary"
        return ArrowArray(storage, array, array.buffers(), [], 4 if kind == "binary" else 8, 0)
    if kind in ("string", "large_string", "string_view"):
        raise TypeError(
            f"{name} is a column of text, not of WKB; decode hex with bytes.fromhex or Polars' "
            ".str.decode('hex'), or parse WKT with shapely.from_wkt"
        )
    layout = extension.removeprefix("geoarrow.") if extension else _guessed(name, array.type)
    if layout not in _CODES or (found := _level(array, _CODES[layout])) is None:
        raise TypeError(
            f"{name} takes WKB or one of GeoArrow's geometry types, not "
            f"{f'{extension} stored as' if extension else 'Arrow values of the type'} {kind}"
            + _how_to_get_geometries(array.type)
        )
    return found


def _how_to_get_geometries(kind: Any) -> str:
    if _is_list(kind) and "binary" in str(kind.value_type):
        return "; give each geometry a row of its own, as Polars' .explode() does"
    if not (pa.types.is_struct(kind) and kind.num_fields == 2):
        return ""
    if all(pa.types.is_integer(field.type) for field in kind):
        return "; for points, cast the ordinates to floats, and call them x and y"
    if not all(pa.types.is_floating(field.type) for field in kind):
        return ""
    x, y = (field.name for field in kind)
    if x.lower().startswith(("lat", "y")):
        x, y = y, x
    return f"; for points, call the longitude x and the latitude y: pl.struct(x={x!r}, y={y!r})"


def _is_list(kind: Any) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def _guessed(name: str, kind: Any) -> str | None:
    """Return the GeoArrow layout of the type `kind`, which has lost the name of its extension.

    Return None if no layout fits, and raise TypeError if several do.
    """
    children = []
    while _is_list(kind):
        children.append(kind.value_field.name)
        kind = kind.value_type
    if pa.types.is_union(kind):
        return "geometrycollection" if children else "geometry"
    if _dimensions(kind) is None or len(children) > 3:
        return None
    if found := "multipolygon" if len(children) == 3 else _BY_CHILD_NAMES.get(tuple(children)):
        return found
    fits = "lines or multipoints" if len(children) == 1 else "polygons or multilines"
    raise TypeError(
        f"{name} has lost the name of its GeoArrow type, and could hold {fits}; pass a table of "
        "that one column as PyArrow reads it from its GeoParquet file, with "
        "pyarrow.parquet.read_table(path, columns=['geometry'])"
    )


def _dimensions(kind: Any) -> int | None:
    """Return what ISO WKB adds to a type code for coordinates of the Arrow type `kind`.

    The names of the ordinates decide. The result is None if they are not GeoArrow's.
    """
    if pa.types.is_struct(kind):
        names = [field.name for field in kind]
        return _DIMENSIONS.get("".join(names)) if all(len(name) == 1 for name in names) else None
    if pa.types.is_fixed_size_list(kind) and len(kind.value_field.name) == kind.list_size:
        return _DIMENSIONS.get(kind.value_field.name)
    return None


def _innermost(kind: Any) -> int | None:
    """Return the `_dimensions` of the coordinates within `kind`, even if they have no names."""
    while _is_list(kind):
        kind = _storage_type(kind.value_type)
    found = _dimensions(kind)
    if found is None and pa.types.is_fixed_size_list(kind):
        return {2: 0, 3: 1000, 4: 3000}.get(kind.list_size)
    return found


def _has_unnamed_third_ordinate(kind: Any) -> bool:
    """Return whether `kind` holds interleaved triples without the name xyz or xym.

    Polars drops that name.
    """
    if pa.types.is_fixed_size_list(kind):
        return kind.list_size == 3 and _dimensions(kind) is None
    return any(_has_unnamed_third_ordinate(kind.field(i).type) for i in range(kind.num_fields))


def _level(array: Any, codes: tuple[int | None, ...]) -> ArrowArray | None:
    """Return the native view of `array`, or None if its levels do not have the WKB `codes`."""
    array, (code, *inner) = _storage(array), codes
    if pa.types.is_dictionary(array.type):
        values = _level(array.dictionary, codes)
        return values and _dictionary(array, values)
    kind, dimensions = array.type, _innermost(array.type)
    buffers = array.buffers()[: kind.num_buffers]
    if code is None:
        return _union(array, buffers) if isinstance(kind, pa.DenseUnionType) else None
    code = code and code + (dimensions or 0)
    if inner:
        if not _is_list(kind) or (child := _level(array.values, tuple(inner))) is None:
            return None
        return ArrowArray("list", array, buffers, [child], 4 if pa.types.is_list(kind) else 8, code)
    if dimensions is None or _is_list(kind):
        return None
    if pa.types.is_struct(kind):
        width, axes = kind.num_fields, [array.field(i) for i in range(kind.num_fields)]
    else:
        width = kind.list_size
        axes = [array.values.slice(array.offset * width, len(array) * width)]
    if not all(pa.types.is_floating(axis.type) for axis in axes):
        return None
    axes = [axis if axis.type == pa.float64() else axis.cast(pa.float64()) for axis in axes]
    doubles = [ArrowArray("doubles", axis, axis.buffers(), [], 8, 0) for axis in axes]
    return ArrowArray("coordinates", array, buffers, [*doubles], width, code)


def _union(array: Any, buffers: list[Any]) -> ArrowArray | None:
    by_code = {codes[0]: codes for codes in _CODES.values()}
    children: list[ArrowArray | None] = [None] * (max(array.type.type_codes, default=0) + 1)
    for place, type_id in enumerate(array.type.type_codes):
        if codes := by_code.get(type_id % 10):
            children[type_id] = _level(array.field(place), codes)
        if children[type_id] is None:
            return None
    return ArrowArray("union", array, buffers, children, 4, 0)
