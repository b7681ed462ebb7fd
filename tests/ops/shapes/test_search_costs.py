"""The work and the memory of distances and searches follow the job, at a size and ten times it."""

import numpy as np
import polars as pl
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from geodesic_core import shapes
from geodesic_core._native.geometry.model.measure import measure_batch
from geodesic_core._ops.shapes import distance as distance_module
from geodesic_core._ops.shapes import functions as functions_module
from geodesic_core._ops.shapes import index as index_module
from geodesic_core._ops.shapes import measure as measure_module
from geodesic_core._ops.shapes.io import wkb_reader
from geodesic_core._ops.shapes.io.batches import Batches
from tests.helpers.awkward import holed_across_180, matching_tracks
from tests.helpers.processes import extra_megabytes, needs_proc, seconds_to_interrupt

QUERIES = shapely.points(np.random.default_rng(0).uniform(-1, 1, (200, 2)) * [12, 3])


@pytest.fixture
def work_of(monkeypatch):
    """Gives the work that a call's native loops count."""
    made = []

    def recording(kind):
        return lambda *arguments, **options: made.append(kind(*arguments, **options)) or made[-1]

    rows = recording(distance_module.RowDistances)
    monkeypatch.setattr(index_module, "ShapeSearch", recording(index_module.ShapeSearch))
    monkeypatch.setattr(distance_module, "RowDistances", rows)
    frechet = distance_module.FRECHET._replace(rows=recording(distance_module.RowFrechet))
    monkeypatch.setattr(functions_module, "FRECHET", frechet)
    monkeypatch.setattr(functions_module, "DISTANCE", distance_module.Measure(rows))

    def measure(call):
        made.clear()
        call()
        assert made
        return sum(each.work for each in made)

    return measure


def coasts(count, vertices):
    """Winding lines, side by side."""
    x = np.linspace(-10, 10, vertices)
    return [shapely.linestrings(x, np.sin(3 * x + i) / 2 + i / 5) for i in range(count)]


@pytest.mark.parametrize(
    ("count", "ask"),
    [
        (1, lambda index: index.nearest(QUERIES)),
        (3, lambda index: index.nearest(QUERIES, 3)),
        (10, lambda index: index.nearest(QUERIES, 2)),
        (1, lambda index: index.within(QUERIES, 200_000)),
        (10, lambda index: index.within(QUERIES, np.inf)),
    ],
    ids=["all of one", "all of three", "two of ten", "within, of one", "within, of ten"],
)
def test_a_search_does_not_measure_every_edge_of_a_match(work_of, count, ask):
    small, large = (shapes.ShapeIndex(coasts(count, n)) for n in (2000, 20_000))
    assert work_of(lambda: ask(large)) < 3.5 * work_of(lambda: ask(small))  # √10, for smooth lines


def overlapping(n):
    corners = np.random.default_rng(0).uniform(0, 0.5, (n, 2))
    return shapely.box(*corners.T, *(corners + 1).T)


@pytest.mark.parametrize("k", [1, 3])
@pytest.mark.parametrize("make", [lambda n: shapely.points(np.ones((n, 2))), overlapping])
def test_a_crowd_at_no_distance(work_of, make, k):
    small, large = (shapes.ShapeIndex(make(n)) for n in (300, 3000))
    assert work_of(lambda: large.nearest(k=k)) < 20 * work_of(lambda: small.nearest(k=k))


def test_very_many_neighbours(work_of):
    xy = np.random.default_rng(0).uniform(-1, 1, (60_000, 2))
    index = shapes.ShapeIndex(shapely.points(xy))
    few, many = (work_of(lambda k=k: index.nearest(QUERIES[0], k)) for k in (5000, 50_000))
    assert many < 20 * few


def parked(n, lon):
    return shapely.LineString([(lon, 60.1), *[(lon, 60)] * n, (lon + (lon - 24.005), 59.9)])


def test_tracks_that_repeat_a_fix(work_of):
    few, many = (
        work_of(lambda n=n: shapes.distance(parked(n, 24), parked(n, 24.01))) for n in (300, 3000)
    )
    assert many == few


@pytest.mark.parametrize("function", [shapes.distance, shapes.shortest_line])
def test_tracks_that_cross_everywhere(work_of, function):
    def work(n):
        a, b = shapely.linestrings(np.random.default_rng(0).normal(50, 3e-5, (2, n, 2)))
        return work_of(lambda: function(a, b))

    assert work(10_000) < 20 * work(1000)


SETUP = """
import geopandas, pyarrow as pa, pytest, shapely
from tests.ops.shapes.test_search_costs import parked
S, rng, n = geo.shapes, np.random.default_rng(0), {}
S.distance(shapely.Point(0, 0), shapely.Point(1, 1))
"""
DISC = (
    "disc, points = shapely.Point(0, 0).buffer(1, 1250), shapely.points(rng.normal(0, 2, (n, 2)))"
)
# The size, what to make beforehand, the call, and the bytes of result for each of n.
CASES = {
    "parked": (10_000, "a, b = parked(n, 24), parked(n, 24.01)", "S.distance(a, b)", 0),
    "parallels": (
        20_000,
        "a, b = (shapely.linestrings(np.linspace(0, 10, n), np.full(n, y)) for y in (40, 45))",
        "S.distance(a, b)",
        0,
    ),
    "one object": (2000, f"{DISC}; a = np.full(n, disc)", "S.distance(a, points)", 8),
    "copies": (1000, f"{DISC}; a = shapely.from_wkb([disc.wkb] * n)", "S.distance(a, points)", 8),
    "Arrow points": (
        1_000_000,
        "a = pa.StructArray.from_arrays([*rng.random((2, n))], [*'xy']);"
        "index = S.ShapeIndex([shapely.box(2, 2, 3, 3)]); index.nearest(a[:9])",
        "index.nearest(a)",
        16,
    ),
    "exclusive": (
        10_000,
        "a = geopandas.GeoDataFrame(geometry=shapely.points([(1, 1)] * n + [(2, 2)]))",
        "assert len(S.sjoin_nearest(a, a, exclusive=True)) == 2 * n",
        200,
    ),
}


@pytest.mark.sweep(3)
@needs_proc
@pytest.mark.parametrize("share", [10, 1])
@pytest.mark.parametrize("case", CASES)
def test_memory(case, share):
    size, making, call, result = CASES[case]
    extra = extra_megabytes(SETUP.format(size // share) + making, call)
    assert extra - result * size / share / 1e6 < 30


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.wkb], ids=["Shapely", "WKB"])
@pytest.mark.parametrize(
    ("function", "others"),
    [
        (shapes.distance, QUERIES),
        (shapes.line_locate_point, QUERIES),
        (shapes.line_interpolate_point, np.arange(200) * 1e3),
    ],
)
def test_one_object_in_many_rows_is_prepared_once(function, others, form, monkeypatch):
    discs = [form(shapely.Point(x, 0).buffer(1, 100).exterior) for x in range(3)]
    rows, sizes, read_all = np.arange(len(QUERIES)) % 3, [], Batches.read_all
    expected = np.choose(rows, [function(disc, others) for disc in discs])
    monkeypatch.setattr(
        Batches, "read_all", lambda self: sizes.append(self.column.size) or read_all(self)
    )
    assert function(np.array(discs, object)[rows], others).tolist() == expected.tolist()
    assert sizes == [3]


@pytest.mark.sweep(1)
@needs_proc
@pytest.mark.parametrize(
    "call",
    [
        "index.within(radius=np.inf)",
        "index.within(lat, lon, 400_000)",
        "S.ShapeIndex(table.geometry).within(radius=np.inf)",
        "S.sjoin_within(table, table, 400, unit='km')",
    ],
)
def test_matches_that_are_sure_to_be_too_many_are_refused_at_once(call):
    making = "lat, lon = rng.random((2, n)); index = geo.PointIndex(lat, lon);"
    making += "table = geopandas.GeoDataFrame(geometry=shapely.points(lon, lat))"
    refusal = r"9e\+10 matches.*GB.*Lower the radius"
    statement = f"with pytest.raises(MemoryError, match={refusal!r}): {call}"
    assert extra_megabytes(SETUP.format(300_000) + making, statement) < 200


def test_a_wide_radius_for_a_few_queries_is_not_refused():
    lat, lon = np.random.default_rng(0).random((2, 300_000))
    radii = np.where(np.arange(300_000) < 2, np.inf, 0)
    assert len(geo.PointIndex(lat, lon).within(radius=radii).rows) == 2 * 299_999


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    ("making", "call"),
    [
        (
            "a, b = shapely.linestrings(rng.normal([[[0]], [[1]]], 3e-5, (2, n, 2)))",
            "S.distance(a, b)",
        ),
        (
            "a = shapely.points(rng.random((n, 2))); index = S.ShapeIndex(a)",
            "index.nearest(a[:500], 50_000)",
        ),
    ],
    ids=["jitter", "k"],
)
def test_ctrl_c(making, call):
    assert seconds_to_interrupt(SETUP.format(100_000) + making, call) < 1


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    "call",
    [
        "geo.Route(*a.T).locate(*b.T, workers=2)",
        "geo.shapes.distance(line(a), [line(b + 0.01)] * 20, workers=2)",
    ],
)
def test_ctrl_c_stops_the_helper_threads_too(call):
    setup = """from shapely import linestrings as line
a, b = np.random.default_rng(0).normal(60, 3e-5, (2, 100_000, 2))"""
    assert seconds_to_interrupt(setup, call) < 1


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("wild", [[0], [1], [5000], [9998], [9999], [100, 4000, 4002, 9000]])
def test_wild_fixes_add_little_to_a_frechet_distance(work_of, wild, swap):
    clean, spoiled = (matching_tracks(10_000, each)[:: -1 if swap else 1] for each in ([], wild))
    usual = work_of(lambda: shapes.frechet_distance(*clean))
    assert work_of(lambda: shapes.frechet_distance(*spoiled)) < 10 * usual


@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 59), st.integers(0, 3)), max_size=3))
def test_frechet_distances_with_wild_fixes_are_those_of_the_whole_table(wild):
    tracks = [*map(shapely.get_coordinates, matching_tracks(60, []))]
    for track, row, place in wild:
        tracks[track][row] = [(0, 0), (50, 0), (24.9, 60.2), (-100, 0)][place]
    links = geo.cdist(*tracks[0].T[::-1], *tracks[1].T[::-1])
    costs = np.full((61, 61), np.inf)
    costs[0, 0] = 0
    for i, j in np.ndindex(60, 60):
        costs[i + 1, j + 1] = max(links[i, j], min(costs[i, j], costs[i, j + 1], costs[i + 1, j]))
    assert shapes.frechet_distance(*shapely.linestrings(tracks)) == costs[-1, -1]


@pytest.mark.parametrize("form", [list, lambda rows: pl.Series(rows[:1]).gather([0] * len(rows))])
def test_the_same_bytes_in_many_rows_are_looked_at_in_few_batches(form, monkeypatch):
    (line,), counts, values = coasts(1, 10_000), [], wkb_reader.WkbColumn._values

    def counting(*arguments):
        for batch in values(*arguments):
            counts.append(batch[1].count)
            yield batch

    monkeypatch.setattr(wkb_reader.WkbColumn, "_values", counting)
    found = shapes.distance(form([line.wkb] * 5000), QUERIES[0])
    assert (np.asarray(found) == shapes.distance(line, QUERIES[0])).all()
    assert 0 < len(counts) < 10


@pytest.mark.parametrize("shell", [4, 4000])
def test_holes_across_180_cost_little_more_than_in_0_to_360(shell, monkeypatch):
    works = []
    monkeypatch.setattr(measure_module, "measure_batch", lambda *x: works.append(measure_batch(*x)))
    areas = [shapes.area(each, edges="geodesic") for each in holed_across_180(1000, shell)]
    assert areas[1] == pytest.approx(areas[0], rel=1e-12)
    assert works[1] < 5 * works[0]
