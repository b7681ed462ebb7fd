"""The drop-in BallTree, beside scikit-learn's."""

import pickle

import numpy as np
import pytest
from sklearn.metrics import DistanceMetric
from sklearn.neighbors import BallTree as Peer

from geodesic_core.compat.sklearn import BallTree
from tests.helpers.compare import assert_same_signature, cases, check
from tests.helpers.pairs import points

X, Y = (np.radians(np.column_stack(points(np.random.default_rng(n), n))) for n in (300, 20))


def in_order(rows):
    """The peer promises no order unless it is asked to sort."""
    assert (rows.dtype, rows.ndim) == (object, 1)
    return [np.sort(row) for row in rows]


def names(cls):
    metric, tree = DistanceMetric.get_metric("haversine"), cls(X, metric="haversine")
    return {"T": cls, "t": tree, "X": X, "Y": Y, "metric": metric, "in_order": in_order}


@cases("""
    t.query(Y), t.query(Y, 5), t.query(Y[:1].tolist(), np.int32(300)), t.query(Y, 0), t.query(X, 2)
    t.query(Y, 3, False), t.query(Y, 3, dualtree=True, breadth_first=True), t.query(pd.DataFrame(Y))
    np.sort(t.query(Y, 4, sort_results=False)[0]), t.query([[0, 1]]), t.query(Y.astype("f4"))
    in_order(t.query_radius(Y, 0.3)), in_order(t.query_radius(Y, np.abs(Y[:, 0]))), in_order(t.query_radius(X, 0))
    [in_order(t.query_radius(Y[:2], r)) for r in (-1, nan, None, inf, [0.5])]
    [[*part] for part in t.query_radius(Y, 0.4, return_distance=True, sort_results=True)]
    t.query_radius(Y, 0.5, count_only=True), t.query_radius(Y[:2], [-1, 1], count_only=True)
    T(X, 2, metric).query(Y), T(X[:1], metric="haversine", sample_weight=[2]).query(Y), np.asarray(t.data)
    t.query(Y + [np.pi, 7])[1]
    t.query(Y, 301)
    t.query(Y, -1)
    t.query(Y, 2.0)
    t.query(Y[0])
    t.query(Y[:0])
    t.query(Y[None])
    t.query(None)
    t.query([[nan, 0]])
    t.query(np.zeros((2, 3)))
    t.query_radius(Y, [1, 2])
    t.query_radius(Y, "far")
    t.query_radius(Y, 1, return_distance=True, count_only=True)
    t.query_radius(Y, 1, sort_results=True)
    T(X, 0, "haversine")
    T(X, 1.5, "haversine")
    T(X[:0], metric="haversine")
    T(X[:, :1], metric="haversine")
    T([[inf, 0]], metric="haversine")
    T(X, metric="haversine", p=2)
""")
def test_same_as_scikit_learn(expression):
    check(expression, names(BallTree), names(Peer), 1e-12)


def test_signatures():
    for method in "query", "query_radius":
        assert_same_signature(getattr(BallTree, method), getattr(Peer, method))


@pytest.mark.parametrize("options", [{}, {"metric": DistanceMetric.get_metric("euclidean")}])
def test_another_metric_is_sent_to_scikit_learn(options):
    with pytest.raises(ValueError, match="use scikit-learn's"):
        BallTree(X, **options)


def test_it_keeps_its_own_points_and_pickles():
    given = X.copy()
    tree = BallTree(given, metric="haversine", sample_weight=np.ones(len(X)))
    given[:] = 0
    stored = pickle.dumps(tree)
    assert b"geodesic_core._" not in stored
    assert np.array_equal(pickle.loads(stored).query(Y, 3), tree.query(Y, 3))
    assert np.array_equal(pickle.loads(stored).sample_weight, tree.sample_weight)
    assert np.array_equal(tree.query(Y, 3)[1], Peer(X, metric="haversine").query(Y, 3)[1])
