"""A coordinate system is found wherever a column keeps it, on any thread, and is passed on."""

import json
import pickle
import threading
from types import SimpleNamespace

import dask
import dask.dataframe as dd
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyproj
import pytest
import shapely

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geoarrow import (
    as_floats,
    crs_of,
    labelled,
    metadata_of,
    needs_extensions,
    needs_to_arrow,
)
from tests.helpers.support import run_python

MARS, CELL = "IAU_2015:49900", shapely.box(0, 0, 1, 1)
VALUES = pa.array([CELL.wkb])


def area_on(crs):
    return pyproj.CRS(crs).get_geod().geometry_area_perimeter(CELL)[0]


def with_srid(geometry, srid):
    return shapely.to_wkb(shapely.set_srid(geometry, srid), include_srid=True)


def with_geoparquet(table, **column):
    described = {"columns": {"geometry": {"encoding": "WKB", **column}}}
    return table.replace_schema_metadata({"geo": json.dumps(described)})


@pytest.mark.sweep(1)
@needs_to_arrow
@needs_extensions
@pytest.mark.parametrize("attempt", range(3))
def test_engines_threads_survive_several_systems(tmp_path, attempt):
    codes = 4269, 4258, 4267, 4230
    for code in codes:
        geopandas.GeoDataFrame(geometry=[CELL], crs=code).to_parquet(tmp_path / f"{code}.parquet")
    code = f"""
        import polars as pl, pyproj
        from geodesic_core import shapes
        for code in {codes}:
            table, g = pl.scan_parquet({str(tmp_path)!r} + f"/{{code}}.parquet"), pl.col("geometry")
            print(table.select(shapes.area(g)).collect().item())
            print(table.select(shapes.area(g, ellipsoid=pyproj.CRS(code))).collect().item())
    """
    found = np.array(run_python(code).stdout.split(), float)
    np.testing.assert_allclose(found, np.repeat([*map(area_on, codes)], 2), 1e-11)


def test_pyproj_never_runs_on_the_calling_thread(monkeypatch):
    def unseen(number):  # so that no cache can answer
        return pyproj.CRS(f"+proj=longlat +a={6378000 + number} +rf=299")

    systems, users, real = [*map(unseen, range(5))], [], pyproj.crs.crs._CRS
    series = geopandas.GeoSeries([CELL], crs=systems[1])
    table, bare = geopandas.GeoDataFrame(geometry=[CELL], crs=systems[2]), series.copy()
    bare.array.crs = None
    columns = [labelled(VALUES, "wkb", crs=each.srs) for each in systems[3:]]

    class Spy(real):
        def __init__(self, text):
            users.append(threading.current_thread().name)
            super().__init__(text)

    def work():
        geo.distance(0, 0, 1, 1, ellipsoid=systems[0])
        shapes.shortest_line(VALUES, series.array), shapes.buffer(series, 1)
        shapes.sjoin_nearest(table, table), shapes.ShapeIndex(columns[0]).nearest(columns[0])
        shapes.shortest_line(bare, columns[1]), shapes.area(with_srid(CELL, 4301))
        users.append("done")

    monkeypatch.setattr(pyproj.crs.crs, "_CRS", Spy)
    thread = threading.Thread(target=work, name="engine")
    thread.start()
    thread.join()
    assert {*users} == {"geodesic_core", "done"}


def typed():
    return shapes.densify(labelled(VALUES, "wkb", crs=MARS), 1e7).chunk(0)


def in_pandas(array):
    return pd.Series(pd.arrays.ArrowExtensionArray(array), name="g")


def encoded():
    return pa.DictionaryArray.from_arrays(pa.array([0], pa.int8()), typed())


def projjson():
    return pyproj.CRS(MARS).to_json_dict()


KEEPERS = {
    "named field": lambda: with_geoparquet(labelled(VALUES, "wkb"), crs=projjson()),
    "null in field": lambda: with_geoparquet(labelled(VALUES, "wkb", crs=None), crs=projjson()),
    "stream": lambda: KEEPERS["named field"]().to_reader(),
    "frame": lambda: in_pandas(typed()).to_frame(),
    "dictionary": encoded,
    "dictionary in a table": lambda: pa.table({"g": encoded()}),
    "dictionary in pandas": lambda: in_pandas(encoded()),
    "dictionary capsule": lambda: SimpleNamespace(__arrow_c_array__=encoded().__arrow_c_array__),
    "dictionary stream": lambda: SimpleNamespace(
        __arrow_c_stream__=pa.chunked_array([encoded()]).__arrow_c_stream__
    ),
    "list of arrays": lambda: [typed()],
    "list of Series": lambda: [in_pandas(typed())],
}


@pytest.mark.parametrize("keeper", KEEPERS)
def test_mars_is_found(keeper):
    found = np.ravel(shapes.area(KEEPERS[keeper]())).astype(float)
    assert found == pytest.approx([area_on(MARS)], rel=1e-11)
    if not keeper.startswith("list"):
        made = shapes.densify(KEEPERS[keeper](), 1e7)
        assert crs_of(made["g"] if keeper == "frame" else made) == pyproj.CRS(MARS)


def test_edges_are_passed_on_and_a_null_crs_is_not():
    def metadata(given):
        return metadata_of(shapes.densify(given, 1e7))

    plain, here = pa.table({"geometry": VALUES}), geopandas.GeoSeries([CELL], crs=MARS).array
    for table in plain, labelled(VALUES, "wkb"):
        filed = with_geoparquet(table, crs=None, edges="spherical")
        assert metadata(filed) == {"edges": "spherical"}
        assert metadata(with_geoparquet(table, edges="planar")) == {"crs": "OGC:CRS84"}
    assert metadata(labelled(VALUES, "wkb", crs=None)) == {}
    curved = labelled(VALUES, "wkb", edges="spherical")
    for partner in here, labelled(VALUES, "wkb", crs=MARS):
        for pair in (curved, partner), (partner, curved):
            made = shapes.shortest_line(*pair)
            assert (metadata_of(made)["edges"], crs_of(made)) == ("spherical", pyproj.CRS(MARS))


def test_longitudes_that_count_west_are_not_compared_with_those_that_count_east():
    west = geopandas.GeoSeries([shapely.Point(10, 0)], crs="IAU_2015:49901")
    east = geopandas.GeoSeries([shapely.Point(-10, 0)], crs="ESRI:104905")
    index = pickle.loads(pickle.dumps(shapes.ShapeIndex(west)))
    for job in shapes.distance, shapes.shortest_line, lambda a, b: index.nearest(b):
        with pytest.raises(ValueError, match=r"opposite directions.*scale.*set_crs"):
            job(west, east)
    with pytest.raises(ValueError, match=r"left_df.geometry is in .* opposite directions"):
        shapes.sjoin_nearest(west.to_frame("g"), east.to_frame("g"))
    mirrored = west.scale(-1, origin=(0, 0)).set_crs(east.crs, allow_override=True)
    assert shapes.distance(mirrored, east)[0] == 0


@pytest.mark.parametrize(
    ("given", "crs"),
    [
        (with_srid(CELL, 104905), "ESRI:104905"),
        (shapely.set_srid(CELL, 104905), "ESRI:104905"),
        (labelled(VALUES, "wkb", crs="srid:4326"), 4326),
        (labelled(VALUES, "wkb", crs="srid:4267"), 4267),
        (labelled(VALUES, "wkb", crs="104905", crs_type="srid"), "ESRI:104905"),
    ],
    ids=range(5),
)
def test_srids_of_esri_and_of_parquet(given, crs):
    assert np.ravel(shapes.area(given)).astype(float) == pytest.approx([area_on(crs)], rel=1e-11)


def test_an_unknown_code_passes_with_an_ellipsoid():
    odd = [CELL.wkb, with_srid(CELL, 987654)]
    with pytest.raises(ValueError, match=r"geometries\[1\], 987654, is not known.*ellipsoid="):
        shapes.area(odd)
    assert shapes.area(odd, ellipsoid="WGS84") == pytest.approx([area_on(4326)] * 2, rel=1e-11)
    assert shapes.ShapeIndex(odd, ellipsoid="WGS84").nearest(odd).distances.tolist() == [0, 0]
    with pytest.raises(ValueError, match="not in longitude"):
        shapes.area(with_srid(CELL, 3857), ellipsoid="WGS84")


MIXED = {"g": [with_srid(CELL, srid) for srid in (4326, 32631, 3857)], "srid": [4326, 32631, 3857]}


@pytest.mark.parametrize("errors", ["raise", "coerce"])
def test_rows_in_other_systems_may_be_filtered_out_first(errors):
    with pytest.raises(ValueError, match=r"geometries\[1\].*SRID 32631"):
        shapes.area(MIXED["g"], errors=errors)
    large = shapes.area(pl.col("g"), errors=errors) > 0
    table = pl.LazyFrame(MIXED)
    assert table.filter(pl.col("srid") == 4326).filter(large).collect().height == 1
    with pytest.raises(ValueError, match=r"the CRS of geometries\[\d\].*SRID") as refusal:
        table.filter(large).collect()
    assert "coerce" not in str(refusal.value)
    with dask.config.set({"dataframe.convert-string": False, "scheduler": "synchronous"}):
        table = dd.from_pandas(pd.DataFrame(MIXED), 1)
        table = table[table.srid == 4326]
        assert len(table[shapes.area(table.g, errors=errors) > 0].compute()) == 1


def follow(job, **names):
    """Evaluate what the job's error says to use."""
    with pytest.raises(ValueError, match="; use ") as refusal:
        job()
    return eval(str(refusal.value).split("; use ")[1].split(", which")[0], globals(), names)


def test_the_advice_for_a_projected_crs_works():
    flat = geopandas.GeoDataFrame(geometry=[CELL], crs=4326).to_crs(3857)
    good, tagged = flat.to_crs(4326), shapely.set_srid(flat.geometry[0], 3857)
    table = follow(lambda: shapes.sjoin_nearest(good, flat), right_df=flat)
    assert len(shapes.sjoin_nearest(good, table)) == 1
    extended, column = with_srid(tagged, 3857), pd.Series(flat.geometry.array)
    for converted in (
        follow(lambda: shapes.area(tagged), geometries=tagged),
        follow(lambda: shapes.area([CELL, tagged]), rows=[tagged]),
        follow(lambda: shapes.area([extended]), rows=[extended]),
        follow(lambda: shapes.area(column), geometries=column),
        follow(lambda: shapes.area(labelled(VALUES, "wkb", crs="EPSG:3857")), frame=flat).geometry,
    ):
        assert as_floats(shapes.area(converted)) == pytest.approx([area_on(4326)], rel=1e-9)


def test_the_advice_for_planetocentric_latitudes_works():
    a, b = 3396190, 3376200
    given = geopandas.GeoSeries([shapely.Point(77, 18)], crs="IAU_2015:49902")
    point = follow(lambda: shapes.length(given), geometries=given)[0]
    geodetic = np.degrees(np.arctan(np.tan(np.radians(18)) * (a / b) ** 2))
    assert (point.x, point.y) == pytest.approx((77, geodetic), abs=1e-9)


def test_a_table_of_one_geoseries_keeps_its_crs():
    series = geopandas.GeoSeries([CELL], crs=MARS, name="g")
    made = shapes.densify(series.to_frame(), 1e7)
    assert shapes.area(made)["g"][0] == pytest.approx(area_on(MARS), rel=1e-11)
    with pytest.raises(ValueError, match=r"only a is a table; select one of its columns"):
        shapes.distance(made, series)
    other = series.translate(3).set_axis([5])
    with pytest.raises(ValueError, match=r"different indexes.*use \.array"):
        shapes.distance(series, other)
    expected = pyproj.CRS(MARS).get_geod().inv(1, 1, 3, 1)[2]
    assert shapes.distance(series.array, other.array) == pytest.approx([expected], abs=1e-6)
