"""The manual's DuckDB functions."""

import duckdb
import geopandas
import pyarrow as pa

import geodesic_core as geo
from tests.helpers.engines import check_engine, check_geometry_engine
from tests.helpers.examples import WITHOUT_SPARK, run_examples


def test_they_give_the_bits_of_a_direct_call(tmp_path):
    with run_examples(WITHOUT_SPARK, "DuckDB")["db"] as db:
        sql = "SELECT metres(a, b, c, d), unnest(inverse(a, b, c, d)) FROM pairs ORDER BY row"
        check_engine(lambda table: pa.table(db.register("pairs", table).sql(sql)))
        areas = "SELECT hectares(geometry) FROM '{}' ORDER BY row"
        check_geometry_engine(lambda path: pa.table(db.sql(areas.format(path)))[0], tmp_path)


def test_duckdb_takes_points_that_were_placed_along_geodesics():
    lines = geopandas.GeoSeries.from_wkt(["LINESTRING (1 2, 3 4)"], crs=4326).to_arrow()
    labelled = geo.shapes.densify(lines, 1e5, edges="geodesic")
    for line, edges in (lines, "geodesic"), (labelled, None):
        table = pa.table({"g": geo.shapes.line_interpolate_point(line, 0, edges=edges)})
        with duckdb.connect() as db:
            assert db.from_arrow(table).select("ST_AsText(g)").fetchall() == [("POINT (1 2)",)]
