"""Columns of geometries in Arrow's memory, as files and other libraries hand them over."""

import json
import pickle
from contextlib import nullcontext
from types import SimpleNamespace

import dask
import dask.dataframe as dd
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from geodesic_core import shapes
from tests.helpers.geoarrow import as_floats, crs_of, labelled, needs_extensions, needs_to_arrow
from tests.helpers.geodata import countries
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import run_python, same_bits
from tests.helpers.wkb import SAMPLES

VALUES = shapely.to_wkb(SAMPLES)
BOX, HERE = shapely.box(0, 0, 1, 1), shapely.Point(49, 0)
KINDS = pa.binary(), pa.large_binary(), pa.binary_view()
NAD27 = geopandas.GeoSeries([BOX, None, shapely.box(5, 5, 7, 7)], crs=4267)  # not on WGS84


def check_measures(column, geometries):
    for job in shapes.length, shapes.area, lambda given: shapes.distance(HERE, given):
        np.testing.assert_array_equal(as_floats(job(column)), job(geometries))
    found, expected = shapes.densify(column, 50_000), shapes.densify(geometries, 50_000)
    assert [*map(as_bytes, found)] == shapely.to_wkb(expected, flavor="iso").tolist()


def as_bytes(item):
    item = item.as_py() if isinstance(item, pa.Scalar) else item
    return None if item is pd.NA else item


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_sliced_and_chunked_columns_of_wkb(kind):
    many = np.tile(SAMPLES, 8)
    whole = pa.array(shapely.to_wkb(many), kind)
    check_measures(whole[3:-2], many[3:-2])
    for size in 2, 50:
        chunks = [whole[:0], *(whole[at : at + size] for at in range(0, len(many), size))]
        check_measures(pa.chunked_array(chunks)[5:], many[5:])
    for given in whole, pa.chunked_array([whole]), whole[:0], pa.chunked_array([], kind):
        numbers, made = shapes.area(given), shapes.densify(given, 1e7)
        assert isinstance(numbers, pa.ChunkedArray) == isinstance(given, pa.ChunkedArray)
        assert (type(made), made.type, numbers.type) == (type(given), kind, pa.float64())
        assert numbers.is_null().equals(given.is_null())


def test_encoded_and_single_values():
    check_measures(pa.array(VALUES).dictionary_encode(), SAMPLES)
    rows = pa.array([3, None, *range(len(SAMPLES))], pa.uint8())
    for kind in KINDS:
        column = pa.DictionaryArray.from_arrays(rows, pa.array(VALUES, kind))
        expected = np.concatenate([[SAMPLES[3], None], SAMPLES])
        check_measures(column[1:], expected[1:])
        check_measures(pa.chunked_array([column[:2], column[2:4], column[4:]]), expected)
        assert shapes.area(column).null_count == shapely.is_missing(expected).sum()
    points = pa.DictionaryArray.from_arrays([1, 0], coordinates("xy", (1, 2), (3, 4)))
    check_measures(points, shapely.points([(3, 4), (1, 2)]))
    assert shapes.area(pa.table({"xy": [BOX.wkb]}).to_reader())[0].as_py() == shapes.area(BOX)
    check_measures(pa.nulls(3), [None] * 3)
    check_measures(pa.array([HERE.wkb], pa.binary(21)), [HERE])
    assert shapes.area(pa.array(VALUES)[6]) == shapes.area(BOX)
    assert shapes.distance(pa.array(VALUES)[6], [HERE]).tolist() == [shapes.distance(BOX, HERE)]


@pytest.mark.parametrize(
    "wrap",
    [pa.array, pl.Series, lambda x: pd.Series(x, dtype=pd.ArrowDtype(pa.binary()))],
    ids=["arrow", "polars", "pandas"],
)
def test_nulls_and_coerced_rows_are_null_in_the_callers_container(wrap):
    column = wrap([BOX.wkb, None, b"junk", shapely.Point(0, 91).wkb, BOX.wkb])
    for job in shapes.buffer, shapes.distance, shapes.shortest_line:
        found = job(column, 10 if job is shapes.buffer else HERE, errors="coerce")
        assert isinstance(found, pa.Array if wrap is pa.array else type(column))
        assert np.flatnonzero(pa.array(found).is_null()).tolist() == [1, 2, 3]
    assert np.flatnonzero(pa.array(shapes.area(column, errors="coerce")).is_null()).tolist() == [
        1,
        2,
    ]
    out = np.empty(5)
    assert shapes.area(column, errors="coerce", out=out) is out
    assert np.isnan(out).tolist() == [False, True, True, False, False]
    with pytest.raises(ValueError, match=r"geometries\[2\] cannot be read"):
        shapes.area(column)


@needs_to_arrow
@pytest.mark.parametrize("interleaved", [True, False])
@pytest.mark.parametrize("z", [False, True])
@pytest.mark.parametrize("kind", [0, 1, 3, 4, 5, 6])
def test_native_layouts(kind, z, interleaved):
    some = np.tile(np.append(SAMPLES[shapely.get_type_id(SAMPLES) == kind], None), 3)
    some = shapely.force_3d(some[~shapely.is_empty(some)], 5) if z else some
    frame = geopandas.GeoDataFrame(geometry=some)
    table = pa.table(frame.to_arrow(geometry_encoding="geoarrow", interleaved=interleaved))
    check_measures(frame.geometry.to_arrow("geoarrow", interleaved=interleaved), some)
    check_measures(table[1:], some[1:])
    check_measures(pa.concat_tables([table, table[2:]]), np.append(some, some[2:]))
    check_measures(table["geometry"][1:], some[1:])  # its children's names still tell its type
    if hasattr(pl, "Extension"):
        with pytest.warns(match="taken for z") if z and interleaved else nullcontext():
            check_measures(pl.DataFrame(table)["geometry"][1:], some[1:])


def coordinates(names, *rows):
    return pa.array(
        [dict(zip(names, row, strict=True)) for row in rows],
        pa.struct([(n, pa.float64()) for n in names]),
    )


@pytest.mark.parametrize("names", ["xy", "xym", "xyzm"])
def test_unions_of_types_and_collections(names):
    xy = coordinates(names, *((x, 1, 2, 3)[: len(names)] for x in range(4)))
    lines, tens = pa.ListArray.from_arrays([0, 2, 4], xy), {"xy": 0, "xym": 20, "xyzm": 30}[names]

    def union(ids, rows, *children):
        codes = [tens + code for code in (1, 2, 7)][: len(children)]
        ids = pa.array([tens + each for each in ids], pa.int8())
        return pa.UnionArray.from_dense(ids, pa.array(rows, pa.int32()), [*children], None, codes)

    parts = union([1, 2], [3, 0], xy, lines)
    texts = [
        "POINT (0 1)",
        "LINESTRING (2 1, 3 1)",
        "GEOMETRYCOLLECTION (POINT (3 1), LINESTRING (0 1, 1 1))",
    ]
    expected = shapely.from_wkt([*texts, None, "POINT (2 1)"])
    members = pa.ListArray.from_arrays([0, 2, 2], parts, mask=pa.array([False, True]))
    column = union([1, 2, 7, 7, 1], [0, 1, 0, 1, 2], xy, lines, members)
    for job in shapes.length, lambda given: shapes.distance(HERE, given):
        assert job(labelled(column[1:], "geometry")).null_count == 1
        np.testing.assert_array_equal(
            as_floats(job(labelled(column[1:], "geometry"))), job(expected[1:])
        )
        assert same_bits(job(labelled(members[:1], "geometrycollection")), job(expected[2:3]))


def test_faults_in_native_layouts():
    xy = pa.StructArray.from_arrays([[0.0, 1, 1, 0, None], [0.0, 0, 1, 1, 2]], ["x", "y"])
    rings = pa.ListArray.from_arrays([0, 4, 5], xy)
    with pytest.raises(ValueError, match=r"geometries\[1\] cannot be read: it has a null part"):
        shapes.length(labelled(rings, "linestring"))
    with pytest.raises(ValueError, match=r"geometries\[0\] .* ring that is not closed"):
        shapes.length(labelled(pa.ListArray.from_arrays([0, 1], rings), "polygon"))
    refused = {
        "could hold lines or multipoints; pass a table": rings,
        "not geoarrow.polygon stored as list": labelled(rings, "polygon"),
        "not geoarrow.box": labelled(xy, "box"),
        "not Arrow values of the type double": pa.array([1.0]),
        "of the type fixed_size_list": pa.array([[60.0, 25.0]], pa.list_(pa.float64(), 2)),
        "table of 2 columns": pa.table({"a": VALUES, "b": VALUES}),
        "decode hex with bytes.fromhex": pl.Series([BOX.wkb_hex]),
    }
    for message, given in refused.items():
        with pytest.raises(TypeError, match=message):
            shapes.length(given)


@pytest.fixture(params=["WKB", "geoarrow"])
def file(request, tmp_path):
    if not hasattr(NAD27, "to_arrow"):
        pytest.skip("needs GeoPandas 1.0")
    frame = geopandas.GeoDataFrame({"size": [1.0, 2, 3]}, geometry=NAD27)
    frame.to_parquet(tmp_path / "plots.parquet", geometry_encoding=request.param)
    return tmp_path / "plots.parquet"


def only_a_stream(column):
    return SimpleNamespace(__arrow_c_stream__=column.__arrow_c_stream__)


def with_geoparquet_metadata_alone(path):
    table = pq.read_table(path, columns=["geometry"])
    return table.cast(table.schema.set(0, table.schema.field(0).remove_metadata()))


SOURCES = {
    "table": lambda path: pq.read_table(path, columns=["geometry"]),
    "geoparquet": with_geoparquet_metadata_alone,
    "array capsule": lambda path: NAD27.to_arrow(),
    "table capsule": lambda path: geopandas.GeoDataFrame(geometry=NAD27).to_arrow(),
    "stream capsule": lambda path: only_a_stream(pl.read_parquet(path)["geometry"]),
    "polars": lambda path: pl.read_parquet(path)["geometry"],
    "polars table": lambda path: pl.read_parquet(path, columns=["geometry"]),
    "our result": lambda path: pickle.loads(pickle.dumps(shapes.densify(NAD27.to_arrow(), 1e7))),
    "pandas": lambda path: pd.Series(
        pd.arrays.ArrowExtensionArray(shapes.densify(NAD27.to_arrow(), 1e7))
    ),
}


@needs_extensions
@pytest.mark.parametrize("source", SOURCES)
def test_the_crs_is_read_and_kept(source, file):
    np.testing.assert_array_equal(as_floats(shapes.area(SOURCES[source](file))), shapes.area(NAD27))
    assert crs_of(shapes.buffer(SOURCES[source](file), 10)) == NAD27.crs
    assert crs_of(shapes.shortest_line(pa.array([BOX.wkb] * 3), SOURCES[source](file))) == NAD27.crs


@needs_to_arrow
def test_geopandas_reads_our_results():
    made = geopandas.GeoSeries.from_arrow(shapes.buffer(NAD27.to_arrow(), 10))
    assert made.crs == NAD27.crs
    assert made.to_wkb().equals(shapes.buffer(NAD27, 10).to_wkb())


def test_metadata_overrules_srids_even_in_a_pickle_and_is_checked():
    values = pa.array([shapely.to_wkb(shapely.set_srid(BOX, 3857), include_srid=True)])
    index = shapes.ShapeIndex(labelled(values, "wkb", crs="OGC:CRS84", edges="spherical"))
    assert pickle.loads(pickle.dumps(index)).nearest(HERE).distances == shapes.distance(BOX, HERE)
    for given in labelled(values, "wkb"), labelled(pa.array([BOX.wkb]), "wkb", crs="EPSG:3857"):
        with pytest.raises(ValueError, match="not in longitude and geodetic latitude"):
            shapes.area(given)


def test_the_usual_crs_needs_no_pyproj_and_a_missing_extra_is_named():
    metadata = json.dumps({"crs": NAD27.to_crs(4326).crs.to_json_dict()})
    code = f"""
        import sys, pyarrow as pa
        sys.modules["pyproj"] = sys.modules["shapely"] = None
        from geodesic_core import shapes
        tags = {{"ARROW:extension:name": "geoarrow.wkb", "ARROW:extension:metadata": {metadata!r}}}
        schema = pa.schema([pa.field("g", pa.binary(), metadata=tags)])
        print(shapes.area(pa.table([[{BOX.wkb!r}]], schema=schema))[0])
    """
    assert float(run_python(code).stdout) == shapes.area(BOX)
    code = "import sys, polars, geodesic_core as geo; sys.modules['pyarrow'] = None\n"
    code += "geo.shapes.area(polars.Series([b'']))"
    assert "with its 'arrow' extra" in run_python(code, check=False).stderr


@needs_extensions
@pytest.mark.parametrize("engine", ["in-memory", "streaming"])
def test_polars_expressions(file, engine):
    column, index = pl.col("geometry"), shapes.ShapeIndex(NAD27[::-1], unit="km")
    query = pl.scan_parquet(file).select(
        *index.nearest(column),
        area=shapes.area(column, unit="ha"),
        far=shapes.distance(HERE, b=column),
        ring=(ring := shapes.buffer(column, pl.col("size"))),
        grown=shapes.area(ring),
        line=shapes.shortest_line(column, bytearray(HERE.wkb)),
    )
    found, rings = query.collect(engine=engine), shapes.buffer(NAD27, [1, 2, 3])
    assert query.collect_schema() == found.schema
    assert found.null_count().row(0) == (1,) * 7
    assert found["indices"].to_list() == [2, None, 0]
    assert crs_of(found["ring"]) == crs_of(found["line"]) == NAD27.crs
    assert found["ring"].to_list() == [g and g.wkb for g in rings]
    expected = shapes.area(NAD27, unit="ha"), shapes.distance(HERE, NAD27), shapes.area(rings)
    np.testing.assert_array_equal(found["area", "far", "grown"].to_numpy().T, expected)


def test_a_polars_query_may_filter_bad_rows_first():
    table = pl.LazyFrame({"g": [BOX.wkb, b"junk"], "good": [True, False]})
    large = shapes.area(shapes.buffer(pl.col("g"), 1)) > 0
    assert table.filter("good").filter(large).collect().height == 1
    with pytest.raises(ValueError, match=r'cannot be read.*errors="coerce"'):
        table.filter(large).collect()
    with pytest.raises(ValueError, match="unit"):
        shapes.area(pl.col("g"), unit="parsec")
    with pytest.raises(TypeError, match="must be a column or a single geometry"):
        shapes.distance(pl.col("g"), [BOX, BOX])
    with pytest.raises(TypeError, match="needs its values"):
        shapes.ShapeIndex(pl.col("g"))


@pytest.mark.parametrize("source", ["file", "arrow", "memory"])
def test_dask_columns_of_wkb_are_lazy(source, tmp_path):
    land = countries().geometry[:20].to_numpy().copy()
    land[5:10] = None
    table = pd.DataFrame({"g": shapely.to_wkb(land), "size": np.arange(20.0) * 1e5 + 1e5})
    for part in range(4):
        table[5 * part : 5 * part + 5].to_parquet(
            tmp_path / f"{part}.parquet",
            index=True,
            schema=pa.Schema.from_pandas(table, preserve_index=True),
        )
    with dask.config.set({"dataframe.convert-string": False}):
        lazy = dd.read_parquet(tmp_path, dtype_backend="pyarrow" if source == "arrow" else None)
        lazy = dd.from_pandas(table, 4) if source == "memory" else lazy
    computed = []

    def counting(graph, keys, **options):
        computed.extend(keys)
        return dask.get(graph, keys)

    with dask.config.set(scheduler=counting):
        lazy = lazy[lazy["size"] > 1e5]
        lazy = lazy.assign(dense=shapes.densify(lazy.g, lazy["size"]))
        lazy = lazy.assign(
            area=shapes.area(lazy.dense),
            far=shapes.distance(lazy.g, HERE),
            near=shapes.ShapeIndex([HERE]).nearest(lazy.g).distances,
        )
    assert len(computed) <= 4  # the first partition of each column whose type says nothing
    found, dense = lazy.compute(), shapes.densify(land, table["size"].to_numpy())[1:]
    assert (found.dtypes == lazy.dtypes).all()
    assert [*map(as_bytes, found.dense)] == shapely.to_wkb(dense).tolist()
    np.testing.assert_array_equal(as_floats(found.area), shapes.area(dense))
    np.testing.assert_array_equal(as_floats(found.far), shapes.distance(land[1:], HERE))
    assert found.near.iloc[0] == found.far.iloc[0]


def test_a_dask_column_of_shapely_objects_is_still_computed():
    values = pd.Series([None, None, BOX.wkb, HERE.wkb], name="g")
    with dask.config.set({"dataframe.convert-string": False}):
        lazy, made = dd.from_pandas(values, 2), dd.from_pandas(values.map(shapely.from_wkb), 2)
    for column in made, lazy.map(shapely.from_wkb, meta=("g", object)):
        pd.testing.assert_series_equal(shapes.area(column), shapes.area(values))
    still_wkb = shapes.area(lazy.map_partitions(lambda part: part, meta=("g", object)))
    pd.testing.assert_series_equal(still_wkb.compute(), shapes.area(values))


@needs_proc
def test_memory_does_not_grow_with_the_column():
    setup = f"import pyarrow as pa; c = pa.repeat({BOX.wkb!r}, 2_000_000); geo.shapes.area(c[:9])"
    assert extra_megabytes(setup, "geo.shapes.area(c)") < 16 + 20  # the result is the first


@needs_to_arrow
@needs_extensions
@pytest.mark.parametrize("plain", [pa.array, pd.Series, pl.Series])
@pytest.mark.parametrize("form", ["GeoSeries", "GeometryArray", "Arrow", "Polars"])
def test_a_line_between_two_forms_keeps_the_crs_of_either(plain, form):
    mars = geopandas.GeoSeries([shapely.Point(0, 0)], crs="IAU_2015:49900")
    forms = {"GeoSeries": mars, "GeometryArray": mars.array, "Arrow": mars.to_arrow()}
    if (plain, form) == (pd.Series, "GeometryArray"):
        pytest.skip("neither is in Arrow's memory, and bytes cannot hold a CRS")
    pair = plain([HERE.wkb]), pl.Series(mars.to_arrow()) if form == "Polars" else forms[form]
    for a, b in pair, pair[::-1]:
        length = as_floats(shapes.length(shapes.shortest_line(a, b)))
        assert length == pytest.approx([3396190 * np.radians(49)], abs=1e-7)


def test_results_in_different_systems_do_not_concatenate():
    def result(crs):
        return shapes.densify(labelled(pa.array([BOX.wkb]), "wkb", crs=crs), 1e9).chunk(0)

    assert len(pa.chunked_array([result("EPSG:4267"), result("EPSG:4267")])) == 2
    assert len({result("EPSG:4267").type, result("EPSG:4267").type}) == 1
    with pytest.raises(TypeError, match="same type"):
        pa.chunked_array([result("EPSG:4267"), result("EPSG:4326")])


def test_errors_name_the_remedy():
    table = geopandas.GeoDataFrame({"name": ["a"]}, geometry=[BOX])
    with pytest.raises(TypeError, match="column 'name' holds str; select just"):
        shapes.area(table)
    with pytest.raises(TypeError, match="read their file with PyArrow"):
        shapes.area(pd.Series([{"x": 1.0, "y": 2.0}]))
    with pytest.raises(TypeError, match="k must be 1"):
        shapes.ShapeIndex([BOX]).nearest(pl.col("geometry"), k=2)
    with pytest.raises(TypeError, match="convert-string"):
        shapes.area(dd.from_pandas(pd.Series([BOX.wkb_hex], dtype="string"), 1))
