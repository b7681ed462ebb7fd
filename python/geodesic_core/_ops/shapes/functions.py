"""The functions that `geodesic_core.shapes` publishes. Each reads its arguments, and hands on."""

from __future__ import annotations

from typing import Any

from ..._base.options import EllipsoidLike, resolve, resolve_area
from ..._base.types import Edges, Errors, Scalar, Values
from ..._containers.dispatch import check_aligned
from ..._native.runtime.call import Call
from ..._native.runtime.memo import Memo
from .distance import DISTANCE, FRECHET, HAUSDORFF, measure_pairs, shortest_lines
from .draw.buffer import buffer_of
from .draw.densify import dense_geometries
from .draw.style import as_style
from .io.arguments import Geometries, as_geometries
from .io.crs import OF_THE_CRS, ellipsoid_for
from .io.edges import warn_of_doubts
from .join import join_nearest, join_within
from .join_table import Join
from .lazy import takes_lazy_columns
from .lines import positions, substrings
from .measure import lengths_or_areas


def _read_one(
    name: str,
    given: Any,
    edges: Edges,
    ellipsoid: EllipsoidLike,
    unit: str,
    radians: bool,
    errors: Errors,
    workers: int,
    resolver: Memo[Call] = resolve,
) -> tuple[Geometries, Call]:
    """Read the argument `name`, and check the options. Its CRS may choose the ellipsoid."""
    shapes = as_geometries(name, given, edges)
    chosen = ellipsoid_for([shapes], ellipsoid, radians)
    return shapes, resolver(chosen, unit, radians, errors, workers)


def _read_two(
    first_name: str,
    first: Any,
    second_name: str,
    second: Any,
    edges: Edges,
    ellipsoid: EllipsoidLike,
    unit: str,
    radians: bool,
    errors: Errors,
    workers: int,
) -> tuple[list[Geometries], Call]:
    """Read two arguments whose systems must agree, and check the options."""
    shapes = [as_geometries(first_name, first, edges), as_geometries(second_name, second, edges)]
    chosen = ellipsoid_for(shapes, ellipsoid, radians)
    return shapes, resolve(chosen, unit, radians, errors, workers)


def _with_warning(result: Any, arguments: list[Geometries], call: Call) -> Any:
    """Return `result`, after a warning if making it met a doubtful polygon in `arguments`."""
    if arguments[0].has_doubts:  # Testing this here saves small calls a function call.
        warn_of_doubts(arguments, call)
    return result


@takes_lazy_columns("geometries", gives="float64")
def length(
    geometries: Any,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the length of lines, and the perimeter of polygons with their holes.

    Parameters
    ----------
    geometries : Geometry, bytes, array_like or column
        Shapely's objects, WKB or GeoArrow, in longitude and latitude. A column gives a column of
        its kind. Parts and collections are summed. A point or an empty geometry gives 0, and
        ``None`` NaN.
    edges : {"geodesic", "planar"}, optional
        Whether an edge is the shortest path between its ends, or the straight line on the map, as
        in GeoJSON. It is measured on the ellipsoid either way. By default it is a geodesic, with a
        warning if a polygon was probably meant as it is drawn.
    ellipsoid : Ellipsoid or str
        By default that of the geometries' CRS, or WGS84 if they have none.
    unit, radians, errors, workers, out
        As for `geodesic_core.distance`.

    Examples
    --------
    >>> import shapely
    >>> round(geo.shapes.length(shapely.LineString([(0, 0), (1, 0)])), 3)
    111319.491
    """
    shapes, call = _read_one(
        "geometries", geometries, edges, ellipsoid, unit, radians, errors, workers
    )
    return _with_warning(lengths_or_areas(shapes, False, call, out), [shapes], call)


@takes_lazy_columns("geometries", gives="float64")
def area(
    geometries: Any,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the area of polygons, less their holes, whichever way the rings wind.

    The arguments are those of `length`. Lines have no area. It is in the square of ``unit``, which
    may also be "ha" or "acre".

    Examples
    --------
    >>> import shapely
    >>> geo.shapes.area([shapely.box(0, 0, 1, 1), shapely.Point(0, 0), None], unit="km").round(3)
    array([12308.778,     0.   ,       nan])
    """
    shapes, call = _read_one(
        "geometries", geometries, edges, ellipsoid, unit, radians, errors, workers, resolve_area
    )
    return _with_warning(lengths_or_areas(shapes, True, call, out), [shapes], call)


@takes_lazy_columns("a", "b", gives="float64")
def distance(
    a: Any,
    b: Any,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the distance between geometries of any types.

    It is 0 where they meet, or where one lies inside a polygon of the other. The arguments
    broadcast. ``None`` or an empty geometry gives NaN. The options are those of `length`, and the
    manual's page on shapes gives its accuracy.

    Examples
    --------
    >>> import shapely
    >>> round(geo.shapes.distance(shapely.Point(2, 1), shapely.LineString([(0, 0), (8, 0)])), 3)
    110574.389
    """
    shapes, call = _read_two("a", a, "b", b, edges, ellipsoid, unit, radians, errors, workers)
    return _with_warning(measure_pairs(DISTANCE, shapes[0], shapes[1], call, out), shapes, call)


@takes_lazy_columns("a", "b", gives="wkb")
def shortest_line(
    a: Any,
    b: Any,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return a LineString from the nearest point of a to that of b: always just those two.

    Where they meet, both are one point that they share. The arguments are those of `distance`.

    Examples
    --------
    >>> import shapely
    >>> line = geo.shapes.shortest_line(shapely.Point(2, 1), shapely.LineString([(0, 0), (8, 0)]))
    >>> shapely.to_wkt(line)
    'LINESTRING (2 1, 2 0)'
    """
    shapes, call = _read_two("a", a, "b", b, edges, ellipsoid, unit, radians, errors, workers)
    return _with_warning(shortest_lines(shapes[0], shapes[1], call), shapes, call)


@takes_lazy_columns("a", "b", gives="float64")
def hausdorff_distance(
    a: Any,
    b: Any,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the farthest that a vertex of either geometry is from the edges of the other.

    As in Shapely, only vertices are tried, and a polygon counts as its rings. For a finer answer,
    `densify` first. The arguments are those of `distance`.

    Examples
    --------
    >>> import shapely
    >>> road, trace = shapely.linestrings([[(0, 0), (1, 0), (2, 0)], [(0, 0), (1, 0.01), (2, 0)]])
    >>> round(geo.shapes.hausdorff_distance(road, trace), 3)
    1105.743
    """
    check_aligned(("a", "b"), (a, b))
    shapes, call = _read_two("a", a, "b", b, edges, ellipsoid, unit, radians, errors, workers)
    return _with_warning(measure_pairs(HAUSDORFF, shapes[0], shapes[1], call, out), shapes, call)


@takes_lazy_columns("a", "b", gives="float64")
def frechet_distance(
    a: Any,
    b: Any,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return the shortest leash with which two walkers can go from vertex to vertex, in order.

    It is the discrete Fréchet distance, as in Shapely. Direction matters, and ``edges`` does not.
    For a finer answer, `densify` first. The arguments are those of `distance`.

    Examples
    --------
    >>> import shapely
    >>> road = shapely.LineString([(0, 0), (1, 0)])
    >>> geo.shapes.frechet_distance(road, [road, road.reverse()]).round(3)
    array([     0.   , 111319.491])
    """
    check_aligned(("a", "b"), (a, b))
    shapes, call = _read_two("a", a, "b", b, edges, ellipsoid, unit, radians, errors, workers)
    return measure_pairs(FRECHET, shapes[0], shapes[1], call, out)


@takes_lazy_columns("line", "distance", gives="wkb")
def line_interpolate_point(
    line: Any,
    distance: Values,
    normalized: bool = False,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the point at a distance along each line.

    Parameters
    ----------
    line : Geometry, bytes, array_like or column
        Lines of one part or several. The gaps between parts have no length. An empty line gives an
        empty point, and any z is interpolated. Another type raises TypeError, unless it is coerced.
    distance : float or array_like
        It broadcasts with them. A negative one counts back from the end, and one that is beyond an
        end gives that end.
    normalized : bool
        Whether distances are shares of each line's length.
    edges, ellipsoid, unit, radians, errors, workers
        As for `length`.

    Examples
    --------
    >>> import shapely
    >>> road = shapely.LineString([(0, 0), (1, 0)])
    >>> shapely.to_wkt(geo.shapes.line_interpolate_point(road, [25, -25], unit="km")).tolist()
    ['POINT (0.224579 0)', 'POINT (0.775421 0)']
    """
    check_aligned(("line", "distance"), (line, distance))
    lines, call = _read_one("line", line, edges, ellipsoid, unit, radians, errors, workers)
    return substrings(lines, {"distance": distance}, normalized, call)


@takes_lazy_columns("line", "other", gives="float64")
def line_locate_point(
    line: Any,
    other: Any,
    normalized: bool = False,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
    out: Any = None,
) -> Any:
    """Return how far along each line it is nearest to a point.

    Of places that are equally near, the earliest wins. ``None`` or an empty geometry gives NaN. The
    other arguments are those of `line_interpolate_point`.

    Examples
    --------
    >>> import shapely
    >>> road = shapely.LineString([(0, 0), (1, 0)])
    >>> round(geo.shapes.line_locate_point(road, shapely.Point(0.5, 0.01)), 3)
    55659.745
    """
    check_aligned(("line", "other"), (line, other))
    shapes, call = _read_two(
        "line", line, "other", other, edges, ellipsoid, unit, radians, errors, workers
    )
    return positions(shapes[0], shapes[1], normalized, call, out)


@takes_lazy_columns("line", "start", "stop", gives="wkb")
def substring(
    line: Any,
    start: Values,
    stop: Values,
    normalized: bool = False,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the part of each line from one distance along it to another.

    As with ``shapely.ops.substring``, the result is reversed if ``start`` is beyond ``stop``, and
    is a point if they are equal or are both beyond the same end. The parts of a line count as one,
    and a result that lies in several is a MultiLineString.
    The arguments are as for `line_interpolate_point`.

    Examples
    --------
    >>> import shapely
    >>> road = shapely.LineString([(0, 0), (1, 0), (1, 1)])
    >>> shapely.to_wkt(geo.shapes.substring(road, 100, 120, unit="km"))
    'LINESTRING (0.898315 0, 1 0, 1 0.078504)'
    """
    check_aligned(("line", "start", "stop"), (line, start, stop))
    lines, call = _read_one("line", line, edges, ellipsoid, unit, radians, errors, workers)
    return substrings(lines, {"start": start, "stop": stop}, normalized, call)


@takes_lazy_columns("geometries", "max_spacing", gives="wkb")
def densify(
    geometries: Any,
    max_spacing: Values,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return geometries with points added along their edges, at most ``max_spacing`` apart.

    Types, holes, vertices and the SRID stay, and z and m are interpolated. What crosses the
    antimeridian comes back cut there, in several parts. The arguments broadcast, and the options
    are those of `length`.

    Examples
    --------
    >>> import shapely
    >>> shapely.to_wkt(geo.shapes.densify(shapely.LineString([(179, 0), (-179, 0)]), 500_000))
    'MULTILINESTRING ((179 0, 180 0), (-180 0, -179 0))'
    """
    shapes, call = _read_one(
        "geometries", geometries, edges, ellipsoid, unit, radians, errors, workers
    )
    return _with_warning(dense_geometries(shapes, max_spacing, call), [shapes], call)


@takes_lazy_columns("geometries", "distance", gives="wkb")
def buffer(
    geometries: Any,
    distance: Values,
    quad_segs: int = 16,
    *,
    cap_style: Any = "round",
    join_style: Any = "round",
    mitre_limit: float = 5.0,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Return the region within a distance of each geometry, as polygons that are valid on the map.

    Parameters
    ----------
    geometries : Geometry, bytes, array_like or column
        Of any types. If they come as WKB or GeoArrow, the result is WKB.
    distance : float or array_like
        It broadcasts with them. A negative one shrinks polygons, and leaves nothing of the rest.
    quad_segs : int
        The edges in a quarter of a circle. A point's ring has its vertices exactly at the distance.
        By default, any other boundary is within 0.2% of it.
    cap_style : {"round", "square", "flat"}
        The ends of lines. A point gives a circle, a square whose sides face the compass points, or
        nothing. A closed line has no ends.
    join_style : {"round", "mitre", "bevel"}
        The corners. Shapely's enumerations also serve for both styles. Any but round is refused
        beyond 100 km, or beyond the same share of another body's radius.
    mitre_limit : float
        A mitre is cut off this many times the distance from its vertex, or at about 860 km.
    edges, ellipsoid, unit, radians, errors, workers
        As for `length`.

    Examples
    --------
    >>> import shapely
    >>> [round(x, 3) for x in geo.shapes.buffer(shapely.Point(0, 60), 100, unit="km").bounds]
    [-1.792, 59.102, 1.792, 60.898]
    """
    shapes, call = _read_one(
        "geometries", geometries, edges, ellipsoid, unit, radians, errors, workers
    )
    style = as_style(quad_segs, cap_style, join_style, mitre_limit)
    return _with_warning(buffer_of(shapes, distance, style, call), [shapes], call)


def sjoin_nearest(
    left_df: Any,
    right_df: Any,
    how: str = "inner",
    max_distance: Scalar | None = None,
    lsuffix: str | None = "left",
    rsuffix: str | None = "right",
    distance_col: str | None = None,
    exclusive: bool = False,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Join each row of a GeoDataFrame to the nearest rows of another, by true distance.

    The result has the columns and the index that ``geopandas.sjoin_nearest`` would give. Every row
    that ties for the nearest, to within 38 nm, is in it, in the order of its frame.

    Parameters
    ----------
    left_df, right_df : GeoDataFrame
        In longitude and latitude, with geometries of any types.
    how : {"inner", "left", "right"}
        With "right", each row of ``right_df`` finds its nearest, and the result has that frame's
        index and geometry. Otherwise it is ``left_df``. "inner" drops the rows that have no match.
    max_distance : float, optional
        Nothing farther than this matches.
    lsuffix, rsuffix : str
        They follow the labels that both frames have, and name an index that has no name.
    distance_col : str, optional
        The name of a new column for the distances.
    exclusive : bool
        Whether a geometry passes over those that equal it, as in a join of a frame with itself.
        Shapely's ``equals`` decides, so a point at 180° is still joined to one at -180°.
    edges, ellipsoid, unit, radians, errors, workers
        As for `length`.

    Examples
    --------
    >>> import geopandas, shapely
    >>> ships = geopandas.GeoDataFrame(geometry=[shapely.Point(179.9, -17)], crs=4326)
    >>> buoys = geopandas.GeoDataFrame(geometry=shapely.points([179, -179.9], -17), crs=4326)
    >>> found = geo.shapes.sjoin_nearest(ships, buoys, distance_col="km", unit="km")
    >>> found[["index_right", "km"]].round(1).to_dict("list")
    {'index_right': [1], 'km': [21.3]}
    """
    join = Join(left_df, right_df, how, (lsuffix, rsuffix), distance_col)
    return join_nearest(
        join, max_distance, exclusive, edges, ellipsoid, (unit, radians, errors, workers)
    )


def sjoin_within(
    left_df: Any,
    right_df: Any,
    radius: Values,
    how: str = "inner",
    lsuffix: str | None = "left",
    rsuffix: str | None = "right",
    distance_col: str | None = None,
    *,
    edges: Edges = None,
    ellipsoid: EllipsoidLike = OF_THE_CRS,
    unit: str = "m",
    radians: bool = False,
    errors: Errors = "raise",
    workers: int = 1,
) -> Any:
    """Join the rows of two GeoDataFrames whose geometries are at most ``radius`` apart.

    ``radius`` is a number, or one for each row of ``left_df``. The other arguments and the result
    are those of `sjoin_nearest`.

    Examples
    --------
    >>> import geopandas, shapely
    >>> homes = geopandas.GeoDataFrame(geometry=[shapely.Point(10, 60)], crs=4326)
    >>> shops = geopandas.GeoDataFrame(geometry=shapely.points([10, 10.01, 10.02], 60), crs=4326)
    >>> geo.shapes.sjoin_within(homes, shops, 600).index_right.tolist()
    [0, 1]
    """
    join = Join(left_df, right_df, how, (lsuffix, rsuffix), distance_col)
    return join_within(join, radius, edges, ellipsoid, (unit, radians, errors, workers))
