"""One call of each public name in `shapes`, so that a test of them all can leave none out."""

import geopandas
import numpy as np
import pytest
import shapely

from geodesic_core import shapes


def _table(geometry):
    return geopandas.GeoDataFrame(geometry=[geometry])


def _line(geometry):
    return geometry.exterior if geometry.geom_type == "Polygon" else geometry


def _apart(found, probe, **on):
    """Return distances that say where the geometry `found` is, whatever its longitudes."""
    points = [probe, *shapely.points([(-100, -40), (20, 5), (140, 70)])]
    return shapes.distance(found, points, **on)


# Each call takes a line or a polygon, a point and options, and gives distances in metres.
CALLS = {
    "length": lambda x, p, **on: shapes.length(x, **on),
    "area": lambda x, p, **on: shapes.area(x, **on) / 1e9,
    "distance": lambda x, p, **on: shapes.distance(x, p, **on),
    "shortest_line": lambda x, p, **on: shapes.length(shapes.shortest_line(x, p, **on)),
    "hausdorff_distance": lambda x, p, **on: shapes.hausdorff_distance(x, p, **on),
    "frechet_distance": lambda x, p, **on: shapes.frechet_distance(x, x.reverse(), **on),
    "line_interpolate_point": lambda x, p, **on: _apart(
        shapes.line_interpolate_point(_line(x), 0.3, True, **on), p
    ),
    "line_locate_point": lambda x, p, **on: shapes.line_locate_point(_line(x), p, **on),
    "substring": lambda x, p, **on: shapes.length(
        shapes.substring(_line(x), 0.1, 0.8, True, **on), **on
    ),
    "densify": lambda x, p, **on: _apart(shapes.densify(x, 1e6, **on), p, **on),
    "buffer": lambda x, p, **on: _apart(shapes.buffer(x, 3e5, 2, **on), p, **on),
    "ShapeIndex": lambda x, p, **on: shapes.ShapeIndex([x], **on).nearest(p).distances,
    "sjoin_nearest": lambda x, p, **on: np.array(
        shapes.sjoin_nearest(_table(p), _table(x), distance_col="m", **on).m
    ),
    "sjoin_within": lambda x, p, **on: np.array(
        shapes.sjoin_within(_table(p), _table(x), 3e7, distance_col="m", **on).m
    ),
}
every_name = pytest.mark.parametrize("name", shapes.__all__)
