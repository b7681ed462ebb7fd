"""The manual's Spark functions. They need Java, so pytest runs this file only by name."""

from tests.helpers.engines import check_engine, check_geometry_engine
from tests.helpers.examples import SPARK, run_examples


def test_they_give_the_bits_of_a_direct_call(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = run_examples(SPARK, "Spark")

    def query(table):
        pairs = names["spark"].createDataFrame(table).repartition(2)
        results = {name: names[name](*"abcd") for name in ("metres", "inverse")}
        return pairs.withColumns(results).orderBy("row").select("metres", "inverse.*").toArrow()

    def areas(path):
        rows = names["spark"].read.parquet(path).repartition(2)
        return rows.withColumn("ha", names["hectares"]("geometry")).orderBy("row").toArrow()["ha"]

    with names["spark"]:
        check_engine(query)
        check_geometry_engine(areas, tmp_path)
