"""Distances between geometries, and searches among them."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import GeometryCollection, LineString, MultiPoint, Point, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import ShapeIndex, distance, shortest_line
from tests.helpers.geodata import countries, edges_of
from tests.helpers.lines import between_lines, to_edges, wander
from tests.helpers.pairs import points
from tests.helpers.support import same_bits
from tests.helpers.sweeps import examples

GEOD = pyproj.Geod(ellps="WGS84")
WORLD = box(-180, -90, 180, 90)


def metres(p, q):
    return GEOD.inv(*p, *q)[2]


@pytest.mark.sweep(3)
@pytest.mark.parametrize("step", [1e2, 1e5, 5e6])
@pytest.mark.parametrize("n", [2, 9, 120])
def test_a_point_and_a_line_anywhere(n, step):
    rng = np.random.default_rng(n)
    line, (lat, lon) = wander(rng, n, step), points(rng, 8)
    xy = shapely.get_coordinates(line)
    near = [GEOD.fwd(*xy[0], azimuth, step)[:2] for azimuth in (0, 100, 200)]
    queries = [*zip(lon, lat, strict=True), *near, (xy[0, 0] + 180, -xy[0, 1]), (0, 90)]
    expected = [to_edges(query, xy[:-1], xy[1:]) for query in queries]
    np.testing.assert_allclose(distance(shapely.points(queries), line), expected, 0, 1e-6)
    links = shortest_line(shapely.points(queries), line)
    np.testing.assert_allclose(geo.shapes.length(links), expected, 0, 1e-6)
    assert distance(shapely.get_point(links, 1), line).max() == 0


@pytest.mark.sweep(2)
@pytest.mark.parametrize("seed", range(6))
def test_two_lines_anywhere(seed):
    rng = np.random.default_rng(seed)
    a, b = wander(rng, 6, 1e6), wander(rng, 70 if seed % 2 else 5, 2e4)
    assert distance(a, b) == distance(b.reverse(), a)
    assert distance(a, b) == pytest.approx(between_lines(a, b), abs=1e-6)


CAP = Polygon([(x, 80) for x in range(0, 360, 30)])
ACROSS = Polygon([(170, -10), (-170, -10), (-170, 10), (170, 10)])
HOLED = box(0, 0, 10, 10) - box(4, 0.5, 6, 6)
OCEAN = WORLD - box(0, 0, 10, 10)
BOW_TIE = Polygon([(0, -1), (4, 1), (4, -1), (0, 1)])
BAND = box(-180, -60, 180, 60)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        # They cross on the globe, but not on the map; and the reverse.
        (LineString([(-60, 50), (60, 50)]), LineString([(0, 60), (0, 80)]), 0),
        (LineString([(170, 0), (-170, 0)]), LineString([(0, -1), (0, 1)]), None),
        (LineString([(170, 0), (-170, 0)]), LineString([(180, -1), (-180, 1)]), 0),
        (Point(180, 0), ACROSS, 0),
        (Point(0, 0), ACROSS, None),
        (Point(12, 90), CAP, 0),
        (Point(-45, 85), CAP.reverse(), 0),
        (Point(30, 70), CAP, metres((30, 70), (30, 80))),
        (Point(30, -90), CAP, metres((30, -90), (30, 80))),
        (Point(-100, -85), shapely.transform(CAP, np.negative), 0),
        (Point(5, 3), HOLED, None),
        (Point(2, 3), HOLED, 0),
        (Point(5, 0), HOLED, 0),
        (box(1, 1, 2, 2), HOLED, 0),
        (box(-9, -9, 19, 19), HOLED, 0),
        (MultiPoint([(50, 50), (2, 3)]), GeometryCollection([Point(70, 0), HOLED]), 0),
        (Point(-170, -80), OCEAN, 0),
        (Point(180, 0), OCEAN, 0),
        (Point(5, 1), OCEAN, metres((5, 1), (5, 0))),
        (Point(0.5, 0), BOW_TIE, 0),
        (Point(3.5, 0), BOW_TIE, 0),
        (Point(5, 0), BOW_TIE, None),
        (Point(33, 59.9), BAND, 0),
        (Point(33, 61), BAND, metres((33, 61), (33, 60))),
        (LineString([(-20, -65), (20, -65)]), BAND, metres((20, -65), (20, -60))),
        (LineString([(-20, 55), (20, 55)]), box(-180, 60, 180, 90), "vertex"),
        (LineString([(-50, 55), (50, 55)]), box(-180, 60, 180, 90), 0),
        (box(-180, 70, 180, 80), BAND, metres((0, 70), (0, 60))),
    ],
)
def test_crossings_insides_and_bands(a, b, expected):
    if expected is None:
        rings = shapely.get_parts(b.boundary) if b.geom_type == "Polygon" else [b]
        line = a if a.geom_type == "LineString" else LineString([a, a])
        expected = min(between_lines(line, ring) for ring in rings)
    elif expected == "vertex":
        expected = metres(GEOD.npts(-20, 55, 20, 55, 1)[0], (0, 60))
    assert distance(a, b) == distance(b, a) == pytest.approx(expected, abs=1e-6)
    assert (distance(a, b) == 0) == (expected == 0)
    link = shortest_line(a, b)
    assert geo.shapes.length(link) == pytest.approx(expected, abs=1e-6)
    assert distance(shapely.get_point(link, [0, 1]), [a, b]).max() < 1e-6
    assert ShapeIndex([b]).nearest(a).distances == distance(a, b)


def test_containment_in_countries_is_shapelys_on_dense_edges():
    table, (lat, lon) = countries(), points(np.random.default_rng(0), 5000)
    queries = shapely.points(lon, lat)

    def dense(xy):
        steps = [[p, *GEOD.npts(*p, *q, 30)] for p, q in itertools.pairwise(xy.tolist())]
        found = np.concatenate(steps)
        found[np.abs(np.abs(found[:, 0]) - 180) < 1e-6, 0] = 180 * np.sign(xy[:, 0].mean())
        return found

    parts = table[table.name != "Antarctica"].explode(index_parts=False).geometry
    planar = [
        Polygon(
            dense(shapely.get_coordinates(p.exterior)),
            [dense(np.array(r.coords)) for r in p.interiors],
        )
        for p in parts
    ]
    rows, columns = shapely.STRtree(shapely.make_valid(planar)).query(queries, "intersects")
    expected = {*zip(rows, parts.index[columns], strict=True)}
    found = ShapeIndex(table.geometry).within(queries, 0)
    names = table.name.to_numpy()[found.columns]
    assert {
        *zip(found.rows[names != "Antarctica"], found.columns[names != "Antarctica"], strict=True)
    } == expected
    assert "Sudan" in names
    assert {*found.rows[names == "Antarctica"]} >= {*np.flatnonzero(lat < -86)}


def test_a_shared_border_is_in_both_and_nothing_falls_between():
    a, b = (10.1, 40.3), (27.9, 55.7)
    index = ShapeIndex([Polygon([a, b, (5, 60)]), Polygon([b, a, (30, 35)])])
    on = np.array(GEOD.npts(*a, *b, 500))
    assert np.bincount(index.within(shapely.points(on), 0).rows).tolist() == [2] * 500
    for offset in 10.0 ** np.arange(-14, -8):
        for sign in 1, -1:
            assert (
                len({*index.within(shapely.points(np.add(on, [0, sign * offset])), 0).rows}) == 500
            )


def assorted(rng, n, spread):
    """Geometries of every type, about one place."""
    (lat,), (lon,) = points(rng, 1)

    def one():
        centre, size = rng.normal([lon, lat], spread), spread * 10 ** rng.uniform(-2, 0)
        count = rng.choice([3, 8, 90])
        turn = np.sort(rng.uniform(0, 2 * np.pi, count))
        xy = centre + size * rng.uniform(0.5, 1, (count, 1)) * np.column_stack(
            [np.cos(turn), np.sin(turn)]
        )
        xy = np.column_stack([(xy[:, 0] + 180) % 360 - 180, xy[:, 1].clip(-90, 90)])
        return [Point(xy[0]), LineString(xy), Polygon(xy), MultiPoint(xy), None][rng.integers(5)]

    found = [one() for _ in range(n)]
    found[0] = GeometryCollection([each for each in found[1:4] if each])
    found[-1] = found[-2]
    return np.array(found, object)


@examples(40)
@given(
    st.integers(0, 10**6),
    st.sampled_from([1e-4, 0.3, 20]),
    st.booleans(),
    st.sampled_from([1, 3, 25]),
)
def test_the_index_equals_brute_force(seed, spread, far, k):
    rng = np.random.default_rng(seed)
    indexed = assorted(rng, 52, spread)
    indexed, queries = indexed[:40], assorted(rng, 12, spread) if far else indexed[40:]
    index, table = ShapeIndex(indexed), distance(queries[:, None], indexed)
    ranked = np.where(np.isnan(table), np.inf, table)
    order = np.argsort(ranked, kind="stable")[:, :k]
    nearest = np.take_along_axis(ranked, order, 1)
    found = index.nearest(queries, k)
    assert same_bits(found.distances.reshape(-1, k), nearest)
    assert np.array_equal(found.indices.reshape(-1, k), np.where(np.isinf(nearest), 40, order))
    rows, columns, distances = index.within(queries, nearest[:, -1])
    expected = np.nonzero(table <= nearest[:, -1:])
    assert sorted(zip(rows, columns, strict=True)) == [*zip(*expected, strict=True)]
    assert same_bits(distances, table[rows, columns])


@examples(15)
@given(st.integers(0, 10**6), st.sampled_from([1e-3, 30]), st.booleans())
def test_large_geometries_are_as_far_as_their_nearest_edges(seed, spread, far):
    rng = np.random.default_rng(seed)
    a, b = wander(rng, 80, spread * 1e4), wander(rng, 130, spread * 1e4)
    if not far:
        b = shapely.transform(a, lambda xy: xy[::-1] * [1, 0.999] + [spread / 9, 0])
    assert distance(a, b) == distance(edges_of(a)[:, None], edges_of(b)).min()


def test_containers_missing_values_and_errors():
    series = geopandas.GeoSeries([Point(0, 1), None, Polygon()], index=[7, 8, 9], crs=4326)
    expected = pd.Series([metres((0, 1), (0, 0)) / 1000, np.nan, np.nan], [7, 8, 9])
    pd.testing.assert_series_equal(distance(series, Point(0, 0), unit="km"), expected)
    lines = shortest_line(Point(0, 0), series)
    assert (lines.crs, lines.tolist()) == (series.crs, [LineString([(0, 0), (0, 1)]), None, None])
    assert distance([], Point(0, 0)).shape == (0,)
    with pytest.raises(ValueError, match="different indexes"):
        distance(series, series[::-1])
    with pytest.raises(ValueError, match=r"\(y\) of b\[1\] is 91"):
        distance(Point(0, 0), [Point(0, 0), Point(0, 91)])
    coerced = distance(np.ma.array([Point(0, 0), Point(0, 91)]), Point(0, 0), errors="coerce")
    assert coerced.tolist() == [0, None]
    with pytest.raises(ValueError, match="different ellipsoids"):
        distance(series, series.set_crs("IAU_2015:49900", allow_override=True))
    with pytest.raises(ValueError, match="not in longitude"):
        ShapeIndex(series).nearest(series.to_crs(3857))
    assert ShapeIndex([]).nearest(Point(0, 0)) == (np.inf, 0)


def test_an_index_pickles_and_serves_many_threads():
    index = ShapeIndex(countries().geometry, unit="km")
    queries = countries().geometry.to_numpy()[:40]
    stored = pickle.dumps(index)
    assert b"geodesic_core._" not in stored
    expected = pickle.loads(stored).within(queries, 300)
    with ThreadPoolExecutor(3) as pool:
        for found in pool.map(lambda n: index.within(queries, 300, workers=n), [1, 2, 3]):
            assert same_bits(found, expected)
    radians = index.nearest(Point(np.radians([-30, 40])), radians=True)
    assert radians == pytest.approx(index.nearest(Point(-30, 40)))


@pytest.mark.parametrize("step", [3, 2e3, 9e3, 3e5])  # either side of where chords will do
@pytest.mark.parametrize("vertices", [2, 9, 10, 40])  # and of where runs split into quarters
def test_two_lines_that_start_near_each_other(vertices, step):
    rng = np.random.default_rng(vertices)

    def line(lon, lat):
        xy = [(lon, lat)]
        for azimuth in rng.uniform(0, 360) + rng.normal(0, 25, vertices - 1).cumsum():
            xy.append(GEOD.fwd(*xy[-1], azimuth, step * rng.uniform(0.1, 1))[:2])
        return LineString(xy)

    a, b = line(180, 61), line(*GEOD.fwd(180, 61, 70, 2 * step)[:2])
    expected = 0 if geo.shapes.densify(a, 1e3).crosses(geo.shapes.densify(b, 1e3)) else None
    expected = between_lines(a, b) if expected is None else expected
    assert distance(a, b) == pytest.approx(expected, abs=1e-6)
    assert distance([a], [b]) == distance(b, a) == ShapeIndex([b]).nearest(a).distances


@pytest.mark.sweep(1)
@pytest.mark.parametrize("parts", [64, 65])  # the second is searched by a tree
def test_a_geometry_of_many_parts(parts):
    lat, lon = points(np.random.default_rng(0), parts)
    line = LineString([(10, 10), (12, 40), (50, 41)])
    xy = shapely.get_coordinates(line)
    expected = min(to_edges(point, xy[:-1], xy[1:]) for point in zip(lon, lat, strict=True))
    many = MultiPoint(np.column_stack([lon, lat]))
    assert distance(many, line) == distance(line, many) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("workers", [1, 2])
def test_long_columns_row_by_row(workers):
    lat, lon = points(np.random.default_rng(1), 10_000)
    a, b = shapely.points(lon, lat), shapely.points(lon[::-1], lat[::-1] / 2)
    expected = GEOD.inv(lon, lat, lon[::-1], lat[::-1] / 2)[2]
    b[9000], expected[9000] = Point(0, 91), np.nan
    found = distance(a, b, errors="coerce", workers=workers)
    np.testing.assert_allclose(found, expected, 0, 1e-6)
    with pytest.raises(ValueError, match=r"latitude \(y\) of b\[9000\]"):
        distance(a, b, workers=workers)


@pytest.mark.parametrize(
    "query",
    [Point(5, 3), Point(0, 90 + 1e-10), Point(np.nan, 0), Point(), HOLED, ACROSS, CAP, BOW_TIE],
)
def test_one_geometry_gives_what_it_does_in_an_array(query):
    others = [HOLED, LineString([(179, 0), (-179, 5)]), Point(20, 20), BAND]
    index = ShapeIndex(others)
    assert same_bits([distance(query, other) for other in others], distance([query], others))
    alone, together = index.nearest(query), index.nearest([query])
    assert same_bits(alone.distances, together.distances[0])
    assert alone.indices == together.indices[0]
    for one, other in zip(index.within(query, 3e6), index.within([query], 3e6), strict=True):
        np.testing.assert_array_equal(one, other, strict=True)


def test_of_several_crossings_the_same_one_is_chosen_in_any_company():
    a = LineString([(0, -1), (1, 1), (2, -1), (3, 1), (40, -1)])
    b, short = LineString([(50, 0), (-1, 0)]), LineString(np.linspace((0, 5), (1, 5), 500))
    assert shortest_line(a, b) == shortest_line([a, short], [b, short])[0]
    assert shortest_line(a, b).bounds[0] == pytest.approx(0.5, abs=1e-3)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("form", [np.copy, shapely.to_wkb])
def test_threads_name_the_first_invalid_row(form):
    given = shapely.buffer(shapely.points(np.zeros(40_000), 0), 1, quad_segs=2)
    given[[2047, 6144, 20_000, 39_000]] = shapely.box(0, 90, 1, 91)
    given = form(given)
    for job in [geo.shapes.area, lambda g, **options: geo.shapes.distance(g, g, **options)] * 3:
        with pytest.raises(ValueError, match=r"\[2047\] is 91"):
            job(given, workers=4)


def crowded(rng, spread):
    """Copies, overlaps, shared vertices, and geometries of very many edges and parts."""
    some = assorted(rng, 30, spread)
    x, y = shapely.get_coordinates(some)[0].clip([-170, -60], [170, 60])
    corners = rng.integers(0, 6, (rng.choice([5, 80]), 2)) * spread / 6 + [x, y]
    boxes = shapely.box(*corners.T, *(corners + spread * rng.choice([0.2, 1])).T)
    walks = rng.normal(0, spread / 40, (4, 400, 2)).cumsum(1).clip(-25, 25) + np.array([x, y])
    long = [*shapely.linestrings(walks[:2].repeat(2, axis=1)), MultiPoint(walks[2])]
    long.append(shapely.multilinestrings(walks[3].reshape(100, 4, 2)))
    found = np.concatenate([some, boxes, shapely.points(corners[:20]), np.array(long, object)])
    return rng.choice(found, len(found)) if rng.random() < 0.7 else rng.permutation(found)


@examples(25)
@given(st.integers(0, 10**6), st.sampled_from([1e-4, 0.3, 9]), st.booleans())
def test_a_crowded_index_equals_brute_force(seed, spread, far):
    rng = np.random.default_rng(seed)
    indexed = crowded(rng, spread)
    others = rng.choice(crowded(rng, spread) if far else indexed, 25)
    index, size = ShapeIndex(indexed), len(indexed)
    for queries in (others,), ():
        table = distance((queries or (indexed,))[0][:, None], indexed)
        if not queries:
            np.fill_diagonal(table, np.nan)
        ranked = np.where(np.isnan(table), np.inf, table)
        for k in 1, 2, 7, size:
            order = np.argsort(ranked, kind="stable")[:, :k]
            nearest, found = np.take_along_axis(ranked, order, 1), index.nearest(*queries, k=k)
            assert same_bits(found.distances.reshape(-1, k), nearest)
            assert (found.indices.reshape(-1, k) == np.where(np.isinf(nearest), size, order)).all()
        radii = np.sort(ranked)[:, rng.integers(size)]
        rows, columns, distances = index.within(*queries, radius=radii)
        expected = np.nonzero(table <= radii[:, None])
        assert sorted(zip(rows, columns, strict=True)) == [*zip(*expected, strict=True)]
        assert same_bits(distances, table[rows, columns])
    left, right = (geopandas.GeoDataFrame(geometry=each) for each in (others, indexed))
    table = np.nan_to_num(distance(others[:, None], indexed), nan=np.inf)
    rows, columns = np.nonzero((table <= table.min(1, keepdims=True) + 3.8e-8) & (table < np.inf))
    joined = geo.shapes.sjoin_nearest(left, right)
    assert (joined.index.tolist(), joined.index_right.tolist()) == (rows.tolist(), columns.tolist())


def test_pairs_that_are_measured_as_they_come_give_the_nearest_and_the_first():
    x = np.linspace(0, 1, 1500)
    a, b = shapely.linestrings(x, 40 + 0 * x), shapely.linestrings(x, 45 + x / 1e6)
    nearest = geo.cdist(40, x, 45 + x / 1e6, x).min()
    assert nearest - 1e-3 < distance(a, b) <= nearest
    zigzag = shapely.linestrings(np.random.default_rng(0).normal(0, 1e-4, (2, 300, 2)))
    edges = edges_of(zigzag[0]), edges_of(zigzag[1])
    of_b, of_a = np.argwhere(shapely.intersects(edges[1][:, None], edges[0]))[0]
    assert shortest_line(*zigzag) == shortest_line(edges[0][of_a], edges[1][of_b])


@pytest.mark.parametrize("direction", [1, -1])
def test_a_crossing_midway_between_the_first_two_points_that_are_tried(direction):
    """A planar edge is tried at every eighth of its length. A geodesic that crosses it at a
    sixteenth is equally far from the first two points, to a few nanometres."""
    index = ShapeIndex([shapely.LineString([(0, 10), (0.16, 10)][::direction])], edges="planar")
    lons = 0.010000307261107377 + 5e-15 * np.arange(-40, 40)
    lines = [shapely.LineString([(lon - 1e-3, 9.9), (lon + 1e-3, 10.1)]) for lon in lons]
    assert not index.nearest(lines, edges="geodesic").distances.any()
