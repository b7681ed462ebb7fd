"""The class of each function's result, for each kind of container that it is given."""

import warnings

import dask.array as da
import dask.dataframe as dd
import geopandas
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import shapely
import xarray as xr

import geodesic_core as geo

ARRAYS = {
    "scalar": lambda x: x[0],
    "list": list,
    "ndarray": np.array,
    "masked array": lambda x: np.ma.array(x, mask=False),
    "pandas Series": pd.Series,
    "pandas Index": pd.Index,
    "pandas DataFrame": pd.DataFrame,
    "xarray": lambda x: xr.DataArray(np.array(x)),
    "Dask array": lambda x: da.from_array(np.array(x), 2),
}
NUMBERS = ARRAYS | {
    "NumPy scalar": lambda x: np.float64(x[0]),
    "memoryview": lambda x: memoryview(np.array(x)),
    "pandas array": pd.array,
    "Polars Series": pl.Series,
    "Polars expression": lambda x: pl.col("lat"),
    "Arrow array": pa.array,
    "Arrow chunks": lambda x: pa.chunked_array([x[:1], x[1:]]),
    "Dask Series": lambda x: dd.from_pandas(pd.Series(x), 2),
    "pint": lambda x: pint.Quantity(np.array(x), "degree"),
}
GEOMETRIES = ARRAYS | {
    "GeoSeries": geopandas.GeoSeries,
    "GeometryArray": lambda x: geopandas.GeoSeries(x).array,
    "GeoDataFrame": lambda x: geopandas.GeoDataFrame(geometry=x),
}
# These take WKB.
BYTES = {
    "bytes": lambda x: x[0],
    "bytearray": lambda x: bytearray(x[0]),
    "list of WKB": list,
    "ndarray of WKB": lambda x: np.array(x, object),
    "masked array of WKB": lambda x: np.ma.array(np.array(x, object), mask=False),
    "pandas Series of WKB": pd.Series,
    "pandas Series in Arrow": lambda x: pd.Series(x, dtype=pd.ArrowDtype(pa.binary())),
    "pandas array in Arrow": lambda x: pd.array(x, pd.ArrowDtype(pa.binary())),
    "Polars Series of WKB": pl.Series,
    "Polars table of WKB": lambda x: pl.DataFrame({"g": x}),
    "Polars expression of WKB": lambda x: pl.col("g"),
    "Arrow scalar": lambda x: pa.scalar(x[0]),
    "Arrow array of WKB": pa.array,
    "Arrow chunks of WKB": lambda x: pa.chunked_array([x[:1], x[1:]]),
    "Arrow table of WKB": lambda x: pa.table({"g": x}),
    "Dask Series in Arrow": lambda x: dd.from_pandas(BYTES["pandas Series in Arrow"](x), 2),
    "GeoArrow WKB": lambda x: _series(x).to_arrow(),
    "GeoArrow points": lambda x: _series(x).to_arrow("geoarrow"),
    "GeoArrow table": lambda x: pa.table(_series(x).to_frame("g").to_arrow()),
    "GeoArrow in Polars": lambda x: pl.Series(_series(x).to_arrow()),
}


def _series(values):
    return geopandas.GeoSeries.from_wkb(values, crs=4326)


def _of_numbers():
    index, route = geo.PointIndex([0, 1], [0, 1]), geo.Route([0, 1], [0, 1])
    # Each function, and how many more numbers it takes after the container.
    calls = {
        3: "distance inverse direct cdist rhumb.distance rhumb.inverse rhumb.direct "
        "vincenty.inverse vincenty.direct spherical.haversine spherical.law_of_cosines "
        "spherical.vincenty",
        1: "pdist leg_lengths path_length polygon_area",
        2: "bounding_box",
        4: "interpolate",
        5: "closest_point look_angles",
        7: "intersection",
    }
    found = {
        "densify": lambda x: geo.densify(x, 1, 1e5),
        "PointIndex.nearest": lambda x: index.nearest(x, 1),
        "PointIndex.within": lambda x: index.within(x, 1, 1e6),
        "PointIndex.count": lambda x: index.count(x, 1, 1e6),
        "Route.at": route.at,
        "Route.locate": lambda x: route.locate(x, 1),
    }
    for count, names in calls.items():
        for name in names.split():
            module, _, function = name.rpartition(".")
            function = getattr(getattr(geo, module) if module else geo, function)
            found[name] = lambda x, f=function, n=count: f(x, *range(n))
    return found


def _of_geometries():
    shapes, point = geo.shapes, shapely.Point(0, 0)
    index, line = shapes.ShapeIndex([point]), shapely.LineString([(0, 0), (1, 1)])
    coerce = {"errors": "coerce"}  # since the containers hold points, not lines
    return {
        "shapes.length": shapes.length,
        "shapes.area": shapes.area,
        "shapes.distance": lambda x: shapes.distance(x, point),
        "shapes.shortest_line": lambda x: shapes.shortest_line(x, point),
        "shapes.hausdorff_distance": lambda x: shapes.hausdorff_distance(x, point),
        "shapes.frechet_distance": lambda x: shapes.frechet_distance(x, point),
        "shapes.line_locate_point": lambda x: shapes.line_locate_point(line, x),
        "shapes.line_interpolate_point": lambda x: shapes.line_interpolate_point(x, 1, **coerce),
        "shapes.substring": lambda x: shapes.substring(x, 0, 1, **coerce),
        "shapes.densify": lambda x: shapes.densify(x, 1e5),
        "shapes.buffer": lambda x: shapes.buffer(x, 1e4),
        "ShapeIndex.nearest": index.nearest,
        "ShapeIndex.within": lambda x: index.within(x, 1e6),
        "shapes.sjoin_nearest": lambda x: shapes.sjoin_nearest(x, x),
        "shapes.sjoin_within": lambda x: shapes.sjoin_within(x, x, 1),
    }


def _class_of(result):
    """Its package and its name. The modules between those change with the library's release."""
    name = f"{type(result).__module__.partition('.')[0]}.{type(result).__name__}"
    if isinstance(result, tuple):
        return f"{name}({', '.join(map(_class_of, result))})"
    return name


def result_classes():
    """By function and container. A call that is refused has no entry."""
    points, found = [*shapely.points([1, 2, 3], 0)], {}
    for functions, containers, values in (
        (_of_numbers(), NUMBERS, [1.0, 2.0, 3.0]),
        (_of_geometries(), GEOMETRIES, points),
        (_of_geometries(), BYTES, [point.wkb for point in points]),
    ):
        for name, function in functions.items():
            for kind, make in containers.items():
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    argument = make(values)
                    try:
                        found[f"{name} of {kind}"] = _class_of(function(argument))
                    except (TypeError, ValueError):
                        continue
    return found
