"""Checks the results of a query engine against the package's own."""

import geopandas
import numpy as np
import pyarrow as pa

import geodesic_core as geo
from tests.helpers.geodata import countries
from tests.helpers.pairs import mixed
from tests.helpers.support import same_bits


def check_engine(query):
    """Check an engine's `query` against the package's own results.

    `query` maps an Arrow table to one of `metres` and the parts of `inverse`, in the same order.
    """
    rows = np.array(mixed(3000))  # several batches in either engine
    rows[0, 5::100], null = 91, np.arange(rows.shape[1]) % 100 == 7
    columns = dict(zip("abcd", rows, strict=True))
    found = query(pa.table(columns | {"d": pa.array(rows[3], mask=null), "row": range(len(null))}))
    known = ~null & (rows[0] != 91)
    expected = geo.distance(*rows[:, known]), *geo.inverse(*rows[:, known])
    for column, part in zip(found.columns, expected, strict=True):
        assert (np.asarray(column.is_valid()) == known).all()
        assert same_bits(column.drop_null(), part)


def check_geometry_engine(query, folder):
    """Check an engine's `query` against `shapes.area`, on a file that is written in `folder`.

    `query` maps the path of a GeoParquet file to a column of hectares, in the order of its rows.
    """
    geometries = np.tile([*countries().geometry, None], 20)
    table = geopandas.GeoDataFrame({"row": range(len(geometries))}, geometry=geometries, crs=4326)
    table.to_parquet(path := str(folder / "countries.parquet"))
    found, known = query(path), table.geometry.notna().to_numpy()
    assert (np.asarray(found.is_valid()) == known).all()
    assert same_bits(found.drop_null(), geo.shapes.area(geometries[known], unit="ha"))
