"""PointIndex, against brute force."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from sklearn.cluster import DBSCAN

import geodesic_core as geo
from tests.helpers.layouts import LAYOUTS, layout
from tests.helpers.pairs import points
from tests.helpers.support import run_python, same_bits
from tests.helpers.sweeps import examples

BODIES = [geo.WGS84, geo.SPHERE, geo.Ellipsoid(6378137, 0.2), geo.Ellipsoid(6378137, -0.2)]


def scene(name, body):
    """Indexed points and queries."""
    rng = np.random.default_rng(0)

    def cloud(n, lat, lon, spread):
        return np.clip(rng.normal(lat, spread, n), -90, 90), rng.normal(lon, spread, n)

    match name:
        case "random":
            return points(rng, 1500), points(rng, 60)
        case "antimeridian":
            lat, lon = cloud(1500, 20, 180, 1)
            return (lat, (lon + 180) % 360 - 180), cloud(60, 20, -180, 1)
        case "pole":
            return [(cloud(n, 90, 0, 0.1)[0], rng.uniform(-180, 180, n)) for n in (1500, 60)]
        case "duplicates":
            return np.round(cloud(1500, 0, 0, 3)), np.round(cloud(60, 0, 0, 3))
        case "far side":
            return cloud(1500, -30, 180, 0.3), cloud(60, 30, 0, 0.3)
        case "ring":  # equally far by geodesic, to a metre, but kilometres apart by chord
            far = 5e6 + rng.uniform(0, 1, 400)
            ring = geo.direct(10, 0, rng.uniform(0, 360, 400), far, ellipsoid=body)
            return np.append(ring[:2], cloud(3000, -10, 180, 20), 1), cloud(60, 10, 0, 1e-6)


def brute_force(indexed, queries, **options):
    lat, lon = np.asarray(queries, float)
    return geo.distance(lat[:, None], lon[:, None], *indexed, **options)


def check_nearest(found, table, k, limit=np.inf):
    n = table.shape[1]
    table = np.pad(
        np.where(table <= limit, table, np.inf), [(0, 0), (0, k)], constant_values=np.inf
    )
    order = table.argsort(1, kind="stable")[:, :k]
    distances = np.take_along_axis(table, order, 1)
    assert same_bits(found.distances.reshape(-1, k), distances)
    assert np.array_equal(found.indices.reshape(-1, k), np.where(distances < np.inf, order, n))


def check_within(found, table, radius):
    rows, columns = np.nonzero(table <= np.reshape(radius, (-1, 1)))
    order = np.lexsort((columns, table[rows, columns], rows))
    assert np.array_equal(found.rows, rows[order])
    assert np.array_equal(found.columns, columns[order])
    assert same_bits(found.distances, table[rows, columns][order])


@pytest.mark.sweep(8)
@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize(
    "name", ["random", "antimeridian", "pole", "duplicates", "far side", "ring"]
)
def test_equal_to_brute_force(name, body):
    indexed, queries = scene(name, body)
    index, table = (
        geo.PointIndex(*indexed, ellipsoid=body),
        brute_force(indexed, queries, ellipsoid=body),
    )
    edge = np.sort(table, 1)[:, 20]  # so that a point lies exactly at each radius
    for k in 1, 7:
        check_nearest(index.nearest(*queries, k), table, k)
    check_nearest(index.nearest(*queries, 30, edge[0]), table, 30, edge[0])
    for radius in edge, np.nextafter(edge, 0), edge[0], 0:
        check_within(index.within(*queries, radius), table, radius)


places = st.tuples(
    st.sampled_from([-90, 0, 45, 90, np.nan]) | st.floats(-90, 90),
    st.sampled_from([-180, 0, 180, 540, np.nan]) | st.floats(-180, 180),
)


@given(st.lists(places, max_size=60), st.lists(places, max_size=5), st.integers(1, 5), st.floats(0))
def test_any_small_case(indexed, queries, k, radius):
    indexed, queries = np.reshape(indexed, (-1, 2)).T, np.reshape(queries, (-1, 2)).T
    index, table = geo.PointIndex(*indexed), brute_force(indexed, queries)
    check_nearest(index.nearest(*queries, k, radius), table, k, radius)
    check_within(index.within(*queries, radius), table, radius)


@pytest.mark.parametrize("shape", [(), (0,), (4,), (2, 3)])
@pytest.mark.parametrize("k", [1, 2, 5, [1], [3, 1]])
def test_shapes_and_padding_are_scipys(shape, k):
    lon = np.array([0.0, 1, 3])
    queries = np.full(shape, 0.9)
    ours = geo.PointIndex(0, lon).nearest(0, queries, k)
    theirs = KDTree(lon[:, None]).query(queries[..., None], k)
    assert np.array_equal(ours.indices, theirs[1])
    assert np.shape(ours.distances) == np.shape(theirs[0])
    np.testing.assert_allclose(ours.distances, theirs[0] * np.pi * geo.WGS84.a / 180)


def test_missing_points_and_queries():
    index = geo.PointIndex(np.ma.array([0, 0, 99, 1], mask=[1, 0, 0, 0]), 0, errors="coerce")
    assert index.nearest(0, 0, 3).indices.tolist() == [1, 3, 4]
    assert index.nearest(np.nan, 0) == index.nearest(99, 0) == (np.inf, 4)
    assert index.nearest(np.ma.array([1, 1], mask=[0, 1]), 0).indices.tolist() == [3, None]
    assert index.within(0, 0, [np.nan, -1, 5]).rows.tolist() == [2]


def test_a_query_may_override_options():
    indexed, queries = scene("random", geo.WGS84)
    index = geo.PointIndex(*indexed, unit="km")
    check_nearest(index.nearest(*queries, 3), brute_force(indexed, queries, unit="km"), 3)
    check_within(
        index.within(*queries, 500, unit="mi"), brute_force(indexed, queries, unit="mi"), 500
    )
    in_radians = geo.PointIndex(*np.radians(indexed), radians=True, unit="km")
    for found in (
        index.nearest(*np.radians(queries), radians=True),
        in_radians.nearest(*queries, radians=False),
    ):
        np.testing.assert_allclose(found, index.nearest(*queries), rtol=0, atol=15e-12)


@pytest.mark.parametrize(
    ("ask", "error", "message"),
    [
        (lambda i: i.nearest([0, 91], 0), ValueError, r"lat\[1\] is 91.0"),
        (lambda i: i.nearest(0, 0, 0), ValueError, "k must be at least 1"),
        (lambda i: i.nearest(0, 0, 1.5), TypeError, "k must be an integer"),
        (lambda i: i.nearest(0, 0, 10**14), MemoryError, "would take"),
        (lambda i: i.nearest(0, 0, 1, np.nan), ValueError, "max_distance must be zero or more"),
        (lambda i: i.nearest(0, 0, ellipsoid="Mars"), TypeError, "not 'ellipsoid'"),
        (lambda i: i.within(0, 0, [1, -2]), ValueError, "is -2.0 for query 1"),
        (lambda i: i.within([0, 1], 0, [1, 2, 3]), ValueError, r"radius \(3,\)"),
        (lambda i: geo.PointIndex(0, [0, np.inf]), ValueError, r"lon\[1\] is inf"),
    ],
)
def test_bad_arguments(ask, error, message):
    with pytest.raises(error, match=message):
        ask(geo.PointIndex(0, 0))


def test_to_sparse_keeps_zeros_and_suits_dbscan():
    (lat, lon), _ = scene("duplicates", geo.WGS84)
    lat, lon = np.append(lat, [60, 60, 60]), np.append(lon, [5, 5, 5])  # a cluster of zero size
    found = geo.PointIndex(lat, lon).within(lat, lon, 120_000)
    graph = found.to_sparse()
    assert (graph.nnz, graph.shape) == (len(found.rows), (1503, 1503))
    model = DBSCAN(eps=120_000, min_samples=3, metric="precomputed")
    labels = model.fit_predict(graph)
    assert np.array_equal(labels, model.fit_predict(geo.cdist(lat, lon, lat, lon)))
    assert labels[-1] >= 0


def test_threads_and_workers():
    rng = np.random.default_rng(0)
    index, queries = geo.PointIndex(*points(rng, 20_000)), points(rng, 9000)

    def ask(workers):
        found = (
            index.nearest(*queries, 3, workers=workers),
            index.within(*queries, 2e5, workers=workers),
        )
        return np.concatenate([np.ravel(part) for part in found])

    with ThreadPoolExecutor(4) as pool:
        assert same_bits(list(pool.map(ask, [1, 2, 3, 1])), [ask(1)] * 4)


def test_it_owns_its_points_and_pickles_by_public_names():
    lat = np.array([10.0, np.nan, 30])
    index = geo.PointIndex(lat, 5, ellipsoid="Mars", unit="km")
    expected = index.within([0, 40], 0, 1500)
    lat[:] = 0
    stored = pickle.dumps((index, expected, index.nearest(0, 0)))
    assert b"geodesic_core._" not in stored
    index, result, _ = pickle.loads(stored)
    assert same_bits(index.within([0, 40], 0, 1500), expected)
    assert same_bits(result.to_sparse().toarray(), expected.to_sparse().toarray())


def test_only_to_sparse_needs_scipy():
    code = """
        import sys; sys.modules['scipy'] = None; import geodesic_core as geo
        found = geo.PointIndex(0, 0).within(0, 0, 1)
        print(found.columns)
        found.to_sparse()
    """
    done = run_python(code, check=False)
    assert done.stdout.strip() == "[0]"
    assert "with its 'index' extra" in done.stderr


@pytest.mark.sweep(3)
@pytest.mark.parametrize("kind", LAYOUTS)
@examples(25)
@given(
    seed=st.integers(0, 10**6),
    k=st.sampled_from([1, 2, 7, 40]),
    f=st.sampled_from([geo.WGS84.f, geo.WGS84.f, 0, 1 / 150, 0.2, -0.2]),
)
def test_lopsided_layouts_equal_brute_force(kind, seed, k, f):
    body = geo.Ellipsoid(geo.WGS84.a, f)
    indexed, queries = layout(kind, 600 if abs(f) > 0.1 else 4000, 10, seed, body)
    index = geo.PointIndex(*indexed, ellipsoid=body)
    table = geo.cdist(*queries, *indexed, ellipsoid=body)
    order = np.argsort(table, kind="stable")[:, :k]
    nearest = np.take_along_axis(table, order, 1)
    found = index.nearest(*queries, k)
    assert same_bits(found.distances.reshape(-1, k), nearest)
    assert np.array_equal(found.indices.reshape(-1, k), order)
    rows, columns, distances = index.within(*queries, nearest[:, -1])
    assert sorted(zip(rows, columns, strict=True)) == [
        *zip(*np.nonzero(table <= nearest[:, -1:]), strict=True)
    ]
    assert same_bits(distances, table[rows, columns])
    assert np.array_equal(np.lexsort((columns, distances, rows)), np.arange(len(rows)))


def test_with_no_query_a_duplicate_finds_its_twin_and_not_itself():
    assert geo.PointIndex([1, 1, 2], 0).nearest().indices.tolist() == [1, 0, 0]
    assert geo.PointIndex([1, np.nan], 0).nearest(k=2).indices.tolist() == [[2, 2], [2, 2]]
    with pytest.raises(TypeError, match="pass it as radius="):
        geo.PointIndex(0, 0).within(500)
    with pytest.raises(TypeError, match="give both lat and lon"):
        geo.PointIndex(0, 0).nearest(3)


@pytest.mark.parametrize("kind", ["clusters", "duplicates"])
@pytest.mark.parametrize("workers", [1, 2])
def test_with_no_query_each_point_asks_about_the_others(kind, workers):
    indexed, _ = layout(kind, 700, 1)
    index, table = geo.PointIndex(*indexed, workers=workers), geo.cdist(*indexed, *indexed)
    np.fill_diagonal(table, np.inf)
    assert np.array_equal(index.nearest(k=3).indices, np.argsort(table, kind="stable")[:, :3])
    radius = np.quantile(table, 0.05, axis=1)
    found = index.within(radius=radius, radians=True)
    assert found.shape == table.shape
    assert sorted(zip(*found[:2], strict=True)) == [
        *zip(*np.nonzero(table <= radius[:, None]), strict=True)
    ]
