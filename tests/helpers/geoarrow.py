"""Makes and inspects columns with GeoArrow's metadata."""

import json

import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

needs_to_arrow = pytest.mark.skipif(
    not hasattr(geopandas.GeoSeries, "to_arrow"), reason="needs GeoPandas 1.0"
)
needs_extensions = pytest.mark.skipif(not hasattr(pl, "Extension"), reason="needs a later Polars")


def labelled(array, name, **metadata):
    """Return `array` as a table of one column, whose field has GeoArrow's type `name`."""
    tags = {
        "ARROW:extension:name": f"geoarrow.{name}",
        "ARROW:extension:metadata": json.dumps(metadata),
    }
    return pa.table([array], schema=pa.schema([pa.field("geometry", array.type, metadata=tags)]))


def as_floats(column):
    return np.asarray(column if isinstance(column, pa.ChunkedArray) else pa.array(column), float)


def metadata_of(made):
    kind = made.dtype if isinstance(made, (pl.Series, pd.Series)) else made.type
    kind = getattr(kind, "pyarrow_dtype", kind)
    if isinstance(made, pl.Series):
        name, metadata = kind.ext_name(), kind.ext_metadata()
    else:
        name, metadata = kind.extension_name, kind.__arrow_ext_serialize__()
    assert name == "geoarrow.wkb"
    return json.loads(metadata or "{}")


def crs_of(made):
    return geopandas.GeoSeries([], crs=metadata_of(made)["crs"]).crs
