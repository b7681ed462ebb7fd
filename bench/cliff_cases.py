"""The cases of the `cliffs` suite: each function of `shapes`, on real data and on changes to it."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import geopandas
import numpy as np
import shapely
import shapely.ops

from geodesic_core import shapes
from tests.helpers.awkward import holed_across_180, matching_tracks
from tests.helpers.geodata import countries

from . import geodata
from .utm import conversions

QUERIES = 500
ONCE = "one shape, many points"  # the plain form of one object in every row of a pair
MERGED = "one line in 10⁵ rows"
OF_PAIRS = "distance", "shortest_line", "hausdorff_distance", "frechet_distance"
OF_LINES = "line_interpolate_point", "line_locate_point", "substring"
MOST_POINTS = 2e6  # the most that a case of `densify` may ask for
WIDEST_IN_UTM = 100_000  # metres. Beyond this a zone's answers are too wrong to be a rival.


class Data(NamedTuple):
    geometries: Any
    points: Any  # points scattered among the geometries
    metres: float  # a usual distance, radius or spacing for such data
    epsg: int | None  # the code of the geometries' UTM zone, if they fit one
    k: int = 1
    edges: str = "geodesic"
    # whether pairs are with `points`, and not with the geometries in reverse
    pairs_with_points: bool = False


class Function(NamedTuple):
    """A function and its flat rival. `ours` and `flat` take `Data`, and return the call to time.

    `flat` also takes the conversion to UTM.
    """

    ours: Callable[[Data], Callable[[], Any]]
    flat: Callable[[Data, Callable[[Any], Any]], Callable[[], Any]] | None
    takes_points: bool = False
    makes_geometries: bool = False


class Case(NamedTuple):
    function: str
    source: str
    change: str
    data: Data
    plain: str | None  # the change whose time this one's should match

    def ours(self) -> Callable[[], Any]:
        return FUNCTIONS[self.function].ours(self.data)

    def through_utm(self) -> Callable[[], Any] | None:
        function, data = FUNCTIONS[self.function], self.data
        if not (function.flat and data.epsg) or abs(data.metres) > WIDEST_IN_UTM or data.k > 1:
            return None
        there, back = conversions(data.epsg)
        flat = function.flat(data, lambda given: there(as_objects(given)))
        return (lambda: back(flat())) if function.makes_geometries else flat

    def vertices(self, result: Any) -> int:
        """Return the vertices in the arguments and in `result`. A number or a match is one."""
        function, data = FUNCTIONS[self.function], self.data
        if self.plain == ONCE or self.source == MERGED:
            data = data._replace(geometries=data.geometries[0])
        others = _partners(data) if self.function in OF_PAIRS else data.points
        count = count_vertices(others) if function.takes_points else 0
        if self.function not in ("nearest", "within"):  # Their index is built beforehand.
            count += count_vertices(data.geometries)
        if function.makes_geometries:
            return count + count_vertices(result)
        if hasattr(result, "distances"):
            return count + np.size(result.distances)
        return count + (len(result) if hasattr(result, "__len__") else 1)


def as_objects(given: Any) -> Any:
    is_wkb = isinstance(np.ravel(np.asarray(given, object))[0], bytes)
    return shapely.from_wkb(given) if is_wkb else given


def count_vertices(given: Any) -> int:
    return int(np.sum(shapely.get_num_coordinates(as_objects(given))))


def _partners(data: Data) -> Any:
    is_alone = np.size(data.geometries) == 1
    return data.points if is_alone or data.pairs_with_points else data.geometries[::-1]


def _table(geometries: Any) -> Any:
    return geopandas.GeoDataFrame(geometry=np.ravel(as_objects(geometries)), crs=4326)


def _of_each_shape(name: str) -> Function:
    ours, flat = getattr(shapes, name), getattr(shapely, name)
    return Function(
        lambda data: lambda: ours(data.geometries, edges=data.edges),
        lambda data, to_utm: lambda: flat(to_utm(data.geometries)),
    )


def _of_pairs(name: str) -> Function:
    def ours(data: Data) -> Any:
        function, partners = getattr(shapes, name), _partners(data)
        return lambda: function(data.geometries, partners, edges=data.edges)

    def flat(data: Data, to_utm: Any) -> Any:
        function, partners = getattr(shapely, name), _partners(data)
        return lambda: function(to_utm(data.geometries), to_utm(partners))

    return Function(ours, flat, takes_points=True, makes_geometries=name == "shortest_line")


def _drawing(ours: Any, flat: Any) -> Function:
    return Function(
        lambda data: lambda: ours(data.geometries, data.metres, edges=data.edges),
        lambda data, to_utm: lambda: flat(to_utm(data.geometries), data.metres),
        makes_geometries=True,
    )


def _along_lines(name: str, flat: Any, others: Callable[[Data], tuple[Any, ...]]) -> Function:
    """Return the `Function` for `name`, a function along lines, whose rival is `flat`.

    `others` gives the arguments after the lines: numbers, or a point for each line.
    """

    def ours(data: Data) -> Any:
        function, rest = getattr(shapes, name), others(data)
        return lambda: function(data.geometries, *rest, True, edges=data.edges)

    def through_utm(data: Data, to_utm: Any) -> Any:
        rest = others(data)
        return lambda: flat(
            to_utm(data.geometries),
            *(x if isinstance(x, float) else to_utm(x) for x in rest),
            normalized=True,
        )

    return Function(ours, through_utm, makes_geometries=name != "line_locate_point")


def _point_for_each(data: Data) -> tuple[Any]:
    return (
        np.resize(
            np.array(data.points, object), np.shape(data.geometries) or np.shape(data.points)
        ),
    )


def _search(ask: Any, ask_flat: Any, takes_points: bool = True) -> Function:
    def ours(data: Data) -> Any:
        index = shapes.ShapeIndex(data.geometries, edges=data.edges)
        return lambda: ask(index, data)

    def flat(data: Data, to_utm: Any) -> Any:
        tree = shapely.STRtree(np.ravel(to_utm(data.geometries)))
        return lambda: ask_flat(tree, data, to_utm)

    return Function(ours, flat if ask_flat else None, takes_points)


def _join(join: Any, join_flat: Any, takes_points: bool = True) -> Function:
    def tables(data: Data) -> tuple[Any, Any]:
        return _table(data.points if takes_points else data.geometries), _table(data.geometries)

    def ours(data: Data) -> Any:
        left, right = tables(data)
        return lambda: join(left, right, data.metres, edges=data.edges)

    def flat(data: Data, _: Any) -> Any:
        left, right = tables(data)
        return lambda: join_flat(left.to_crs(data.epsg), right.to_crs(data.epsg), data.metres)

    return Function(ours, flat, takes_points)


FUNCTIONS = {
    "length": _of_each_shape("length"),
    "area": _of_each_shape("area"),
    "distance": _of_pairs("distance"),
    "shortest_line": _of_pairs("shortest_line"),
    "hausdorff_distance": _of_pairs("hausdorff_distance"),
    "frechet_distance": _of_pairs("frechet_distance"),
    "line_interpolate_point": _along_lines(
        "line_interpolate_point", shapely.line_interpolate_point, lambda _: (0.4,)
    ),
    "line_locate_point": _along_lines(
        "line_locate_point", shapely.line_locate_point, _point_for_each
    ),
    "substring": _along_lines(
        "substring", np.vectorize(shapely.ops.substring, [object]), lambda _: (0.2, 0.7)
    ),
    "densify": _drawing(shapes.densify, shapely.segmentize),
    "buffer": _drawing(shapes.buffer, lambda given, size: shapely.buffer(given, size, 16)),
    "ShapeIndex": Function(
        lambda data: lambda: shapes.ShapeIndex(data.geometries, edges=data.edges),
        lambda data, to_utm: lambda: shapely.STRtree(np.ravel(to_utm(data.geometries))),
    ),
    "nearest": _search(
        lambda index, data: index.nearest(data.points, data.k),
        lambda tree, data, to_utm: tree.query_nearest(
            to_utm(data.points), return_distance=True, all_matches=False
        ),
    ),
    "within": _search(
        lambda index, data: index.within(data.points, data.metres),
        lambda tree, data, to_utm: _within_with_distances(tree, to_utm(data.points), data.metres),
    ),
    "nearest, of each other": _search(lambda index, data: index.nearest(k=data.k), None, False),
    "sjoin_nearest": _join(
        lambda a, b, _, **on: shapes.sjoin_nearest(a, b, **on), lambda a, b, _: a.sjoin_nearest(b)
    ),
    "sjoin_nearest, exclusive": _join(
        lambda a, b, _, **on: shapes.sjoin_nearest(a, b, exclusive=True, **on),
        lambda a, b, _: a.sjoin_nearest(b, exclusive=True),
        takes_points=False,
    ),
    "sjoin_within": _join(
        shapes.sjoin_within, lambda a, b, size: a.sjoin(b, predicate="dwithin", distance=size)
    ),
}


def _within_with_distances(tree: Any, points: Any, radius: float) -> Any:
    rows, columns = tree.query(points := np.ravel(points), "dwithin", radius)
    return shapely.distance(points[rows], tree.geometries[columns])


def sources() -> Iterator[tuple[str, Data]]:
    counties, coast = geodata.counties(), geodata.coasts("i")
    middles = shapely.get_coordinates(shapely.centroid(counties))
    in_norway = shapely.clip_by_rect(coast, 4, 58, 12, 65)
    found = {
        "buildings": (geodata.buildings(), 10, 32635),
        "streets": (geodata.streets(), 20, 32635),
        "counties": (counties[(np.abs(middles - [-85.5, 37.5]) < [1.5, 1]).all(1)], 1000, 32616),
        "countries": (countries().geometry.to_numpy(), 50_000, None),
        "a coast": (shapely.get_parts(in_norway), 1000, 32632),
        "GPS tracks": (geodata.tracks(), 10, 32635),
    }
    for name, (geometries, metres, epsg) in found.items():
        yield name, Data(geometries, _points_among(geometries, QUERIES), metres, epsg)


def _points_among(geometries: Any, count: int) -> Any:
    corners = shapely.total_bounds(geometries).clip(-180, 180).reshape(2, 2)
    return shapely.points(np.random.default_rng(0).uniform(*corners, (count, 2)))


def _moved(data: Data, move: Callable[[Any], Any]) -> Data:
    geometries, points = (shapely.transform(each, move) for each in data[:2])
    return data._replace(geometries=geometries, points=points, epsg=None)


def _places(data: Data) -> Iterator[tuple[str, Data]]:
    middle = np.median(shapely.get_coordinates(data.geometries), axis=0)

    def round_the_pole(xy: Any) -> Any:
        """Return `xy` with the globe turned so that `middle` comes to latitude 89.7."""
        lon, lat = np.radians(xy - [middle[0], 0]).T
        x, y, z = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
        turn = np.radians(89.7 - middle[1])
        x, z = x * np.cos(turn) - z * np.sin(turn), x * np.sin(turn) + z * np.cos(turn)
        return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))

    def across(xy: Any) -> Any:
        return np.column_stack([(xy[:, 0] - middle[0]) % 360 - 180, xy[:, 1]])

    if data.epsg is None:  # the whole world, which is at a pole and astride 180° already
        yield "0 to 360 longitudes", _moved(data, lambda xy: xy + np.array([180, 0]))
        return
    yield "0 to 360 longitudes", _moved(data, lambda xy: xy + np.array([200 - middle[0], 0]))
    yield "astride 180°", _moved(data, across)
    yield "beside a pole", _moved(data, round_the_pole)


def _dissolved(geometries: Any) -> Any:
    if shapely.get_dimensions(geometries[0]) == 1:
        return shapely.multilinestrings(geometries)
    return shapely.union_all(shapely.make_valid(geometries))


def _split(geometries: Any) -> Any:
    """Split polygons into their parts, and lines into stretches of up to eight edges."""
    if shapely.get_dimensions(geometries[0]) == 2:
        return shapely.get_parts(geometries)
    lines = map(shapely.get_coordinates, geometries)
    stretches = (xy[at : at + 9] for xy in lines for at in range(0, len(xy) - 1, 8))
    return np.array([*map(shapely.LineString, stretches)])


def _with_repeated_vertices(geometries: Any, times: int = 20) -> Any:
    kind, xy, (ends, *outer) = shapely.to_ragged_array(geometries)
    return shapely.from_ragged_array(kind, xy.repeat(times, axis=0), (ends * times, *outer))


def _changes(data: Data) -> Iterator[tuple[str, Data, str | None]]:
    """Yield forms of `data` that should cost the same for each vertex.

    Each comes with its name, and with the name of the form that it is compared with.
    """
    given, points = data[:2]

    def of(geometries: Any, some_points: Any = points) -> Data:
        return data._replace(geometries=geometries, points=some_points)

    yield "plain", data, None
    for name, moved in _places(data):
        yield name, moved, "plain"
    yield "planar edges", data._replace(edges="planar"), "plain"
    yield "dissolved", of(np.array([_dissolved(given)])), "plain"
    yield "in parts", of(_split(given)), "plain"
    yield "repeated vertices", of(_with_repeated_vertices(given)), "plain"
    copies = shapely.from_wkb(np.resize(shapely.to_wkb(given[:5]), len(given)))
    yield "five geometries, repeated", of(copies), "plain"
    yield "WKB", of(*map(shapely.to_wkb, data[:2])), "plain"
    yield "an SRID", of(*(shapely.set_srid(each, 4326) for each in data[:2])), "plain"
    usual = given[np.argsort(shapely.get_num_coordinates(given))[len(given) // 2]]
    yield "one shape", of(usual, points[0]), None
    yield "a list of one", of([usual], [points[0]]), "one shape"
    yield "one with an SRID", of(shapely.set_srid(usual, 4326), points[0]), "one shape"
    yield "ten shapes", of(given[:10], points[:10]), None


def _arguments(function: str, data: Data) -> Iterator[tuple[str, Data]]:
    sizes = {"1 mm": 1e-3, "1 m": 1, "100 m": 100, "50 km": 5e4, "5,000 km": 5e6}
    if function == "buffer":
        sizes |= {f"-{name}": -size for name, size in sizes.items()}
    elif function == "densify":
        length = shapes.length(data.geometries).sum()
        sizes = {name: size for name, size in sizes.items() if length / size < MOST_POINTS}
    elif function.startswith("nearest"):
        few = data._replace(points=data.points[:50])
        yield "k = 10", data._replace(k=10)
        if function == "nearest":
            yield "k = all", few._replace(k=len(data.geometries))
    if function in ("buffer", "densify"):
        yield from ((name, data._replace(metres=size)) for name, size in sizes.items())
    elif function.endswith("within"):
        for name, size in sizes.items():
            points = data.points[:50] if size > 100 * data.metres else data.points
            yield name, data._replace(metres=size, points=points)


def _awkward_cases() -> Iterator[Case]:
    for change, wild, plain in ("plain", [], None), ("a wild fix", [5000], "plain"):
        tracks = Data(*matching_tracks(10_000, wild), 0, None)
        yield Case("frechet_distance", "matching tracks", change, tracks, plain)
    line = matching_tracks(10_000, [])[0]
    points = _points_among(line, 100_000)
    for change, each, plain in ("plain", line, None), ("the same `bytes`", line.wkb, "plain"):
        rows = Data(np.array([each] * len(points), object), points, 0, None, pairs_with_points=True)
        yield Case("distance", MERGED, change, rows, plain)
    plain, across = (Data(each, None, 0, None) for each in holed_across_180(4000, 4000))
    yield Case("area", "4,000 holes", "plain", plain, None)
    yield Case("area", "4,000 holes", "astride 180°", across, "plain")


def cases() -> Iterator[Case]:
    """Yield every case, each after the plain form that it is compared with."""
    yield from _awkward_cases()
    for source, data in sources():
        changes = [*_changes(data)]
        largest = data.geometries[shapely.get_num_coordinates(data.geometries).argmax()]
        once = data._replace(geometries=largest, points=_points_among(largest, 2000))
        once = once._replace(pairs_with_points=True)
        for function in FUNCTIONS:
            if function == "area" and shapely.get_dimensions(largest) < 2:
                continue
            if function in OF_LINES and shapely.get_dimensions(largest) != 1:
                continue
            for change, changed, plain in changes:
                if function == "substring" and change == "dissolved":  # which it refuses
                    continue
                yield Case(function, source, change, changed, plain)
            for change, changed in _arguments(function, data):
                yield Case(function, source, change, changed, "plain")
            if function in OF_PAIRS:
                yield Case(function, source, ONCE, once, None)
                merged = once._replace(geometries=np.full(2000, largest), epsg=None)
                yield Case(function, source, "one object in every row", merged, ONCE)
            else:
                merged = data._replace(geometries=np.full(20, largest))
                yield Case(function, source, "one object in every row", merged, "plain")
