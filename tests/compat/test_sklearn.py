import numpy as np
from scipy import sparse
from sklearn.metrics import pairwise as peer

from geodesic_core.compat import sklearn as ours
from tests.helpers.compare import assert_same_signature, cases, check
from tests.helpers.pairs import pairs
from tests.helpers.support import run_python

ROWS = np.radians(pairs("random", 60)).T
DATA = {"X": ROWS[:, :2], "Y": ROWS[:9, 2:], "sparse": sparse}


@cases("""
    haversine_distances(X), haversine_distances(X, Y), haversine_distances(X=X.tolist(), Y=Y[:1])
    haversine_distances(5 * X, 40 * Y), haversine_distances([[1, 2], [0, 1]], pd.DataFrame(Y))
    haversine_distances(np.float32(X)), haversine_distances(sparse.csr_array(X), Y)
    haversine_distances([1, 2])
    haversine_distances([[1, 2, 3]])
    haversine_distances(X, [[1]])
    haversine_distances([[nan, 2]])
    haversine_distances(X, [[2, inf]])
    haversine_distances(np.empty((0, 2)))
    haversine_distances([["1", "2"]])
    haversine_distances([[1j, 2]])
    haversine_distances(5)
    haversine_distances(None)
""")
def test_same_as_scikit_learn(expression):
    check(expression, vars(ours) | DATA, vars(peer) | DATA, 1e-13)


def test_signature():
    assert_same_signature(ours.haversine_distances, peer.haversine_distances)


def test_no_drop_in_needs_its_peer():
    code = """
        import importlib, sys
        peers = "geopy", "haversine", "pyproj", "geographiclib", "sklearn"
        sys.modules.update(dict.fromkeys([*peers, "scipy", "shapely"]))
        geopy, haversine, pyproj, geographiclib, sklearn = (
            importlib.import_module("geodesic_core.compat." + name) for name in peers
        )
        print(geopy.geodesic((1, 2), (1, 2)).km, haversine.haversine((1, 2), (1, 2)))
        print(pyproj.Geod(ellps="WGS84").line_length([1, 1], [2, 2]))
        print(geographiclib.Geodesic.WGS84.Inverse(1, 2, 1, 2)["s12"])
        print(sklearn.haversine_distances([[1, 2]]).item())
    """
    assert run_python(code).stdout.split() == ["0.0"] * 5
