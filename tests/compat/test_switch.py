"""Under the switch, a program gets what it gets without: the peers are their own reference."""

import copy
import inspect
import itertools
import pickle
import sys
import threading
import warnings
from unittest import mock

import cloudpickle
import geopy.distance
import haversine
import numpy as np
import pyproj
import pytest
import shapely
from geographiclib.geodesic import Geodesic
from geographiclib.geodesicline import GeodesicLine
from hypothesis import given
from hypothesis import strategies as st

from geodesic_core import compat
from tests.helpers.compare import COMMON, assert_alike, cases
from tests.helpers.support import angle_gap, run_python

PEERS = ["geographiclib", "geopy", "haversine", "pyproj"]
OWNERS = Geodesic, GeodesicLine, geopy.distance.geodesic, geopy.distance.great_circle, pyproj.Geod
GEOD = pyproj.CRS(4326).get_geod()
P, Q = (29.97, -95.35), (40.77, -73.98)


@pytest.fixture(autouse=True)
def off_afterwards():
    yield
    compat.uninstall()


def members():
    return [dict(vars(owner)) for owner in (*OWNERS, haversine)]


def calls_of_peers(job):
    """Return the names of the functions in the peers' own files that a job calls."""
    called = set()

    def note(frame, event, _):
        if event == "call" and frame.f_globals.get("__package__") in PEERS:
            called.add(frame.f_code.co_name)

    sys.setprofile(note)
    try:
        job()
    finally:
        sys.setprofile(None)
    return called


NAMES = COMMON | {
    "G": Geodesic,
    "W": Geodesic.WGS84,
    "geod": GEOD,
    "Geod": pyproj.Geod,
    "h": haversine,
    "shapely": shapely,
    "p": P,
    "q": Q,
    "Point": geopy.Point,
    "geodesic": geopy.distance.geodesic,
    "great_circle": geopy.distance.great_circle,
    "masks": [0, Geodesic.LATITUDE, Geodesic.STANDARD, Geodesic.ALL | Geodesic.LONG_UNROLL],
    "X": np.random.default_rng(0).uniform(-80, 80, (4, 6)),
}


def outcome(expression):
    """Return the result or the error, and all that can be seen of each warning."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = eval(expression, NAMES | {"X": NAMES["X"].copy()})
        except (NameError, SyntaxError):
            raise
        except Exception as error:
            result = type(error), str(error)
    return result, [(w.category, str(w.message), w.filename, w.lineno) for w in caught]


@cases("""
    geodesic(p, q), geodesic(Point(p), [*q], p), geodesic(np.array(p), (1, 2, 0)), geodesic(p, p)
    geodesic((1, 2, 3), (4, 5, 3)), geodesic((1, 400), (-90, -180), miles=2), geodesic("1 2 3", q)
    [geodesic(p, q, ellipsoid=e) for e in ("GRS-67", (1, 1, 0), (6000, 5400, 0.1), [6, 6, -0.01])]
    [(type(g.geod), g.geod.a, g.geod.f, sorted(vars(g))) for g in [geodesic(p, q)]]
    geodesic(p, (91, 0))
    geodesic(p, (nan, 0))
    geodesic(p, (1, 2, 3))
    geodesic(p, (1, 2, 0, 0))
    geodesic(p, 5)
    geodesic(p, q) == None
    geodesic(p, (None, 2)), geodesic(p, (True, Decimal(2))), geodesic(p, ("1", "2"))
    geodesic(p, (1, 10**400))
    geodesic(p, q, ellipsoid=(-1, 1, 0))
    geodesic(500).destination(p, 30), great_circle(500).destination((90, 0), 30)
    great_circle(p, q), great_circle(Point(p), q, radius=2), great_circle((0, 0), (0, 180))
    [W.Inverse(1, 400, 3.5, -41, mask) for mask in masks], W.Inverse(lat1=1, lon1=2, lat2=3, lon2=4)
    [f(1, 400, 400, 4, mask) for mask in masks for f in (W.Direct, W.ArcDirect)]
    [f(5, m) for c in masks for m in masks for x in [W.Line(1, 400, 9, c)] for f in (x.Position, x.ArcPosition)]
    W.Inverse(91, 0, 0, 0), W.Inverse(0, inf, 0, 0), W.Direct(91, 0, 0, 5), W.Direct(0, 0, nan, 5)
    W.Inverse(*X[:, 0]), W.Direct(*X[:, 0]), W.Inverse(*X[:, 0].astype("f4"))
    W.Inverse("1", 2, 3, 4)
    W.Inverse(1, 2, 3)
    W.Inverse(1, 2, 3, 4, 1024.0)
    W.Inverse(1, 2, 3, 4, colour=5)
    [(g.Inverse(1, 2, 3, 4), vars(g)) for g in (G(1, 0), G(6e6, 0.1), G("6e6", -0.01))]
    G(0, 0)
    G(1, 1)
    geod.inv(1, 2, 3, 4), geod.fwd(*X[:, 0].astype("f4")), geod.inv(*X[:, 0], return_back_azimuth=False)
    [f(*make(X)) for f in (geod.inv, geod.fwd) for make in (list, np.ndarray.tolist, np.int32, np.float32)]
    geod.inv(X[0].tolist(), tuple(X[1]), array.array("f", X[2]), pd.Series(X[3]))
    geod.fwd(*X.reshape(4, 2, 3)), geod.inv(*X.reshape(4, 3, 2).transpose(0, 2, 1))
    geod.inv(X[0].reshape(2, 3), *X[1:]), geod.inv(*X[:, :0]), geod.inv([], [], [], [])
    geod.inv(*X[:, :1]), geod.inv([1], [2], [3], [4]), geod.inv(*map(np.array, X[:, 0]))
    [(x, x.data) for x in geod.inv(np.ma.array(X[0], mask=X[0] > 0), *X[1:])][1][0]
    geod.inv(*X, inplace=True), X, geod.fwd(*X / 99, radians=True)
    geod.inv(1, 91, 3, 4), geod.inv(nan, 1, 3, inf), geod.fwd(nan, 1, 3, 4), geod.fwd(1, 1, inf, 4)
    geod.fwd([nan, 1], [1, 91], [3, 3], [4, 4]), geod.fwd([nan, 1], [nan, 1], [3, nan], [4, 4])
    geod.inv(X[0], X[1], X[2], X[3, :5])
    geod.inv(X[0], X[1], 1, 2)
    geod.inv([1, None], [1, 2], [1, 2], [1, 2])
    geod.inv("1", 2, 3, 4)
    [f(*X[:2, :n].tolist()) for n in (0, 1, 2, 6) for f in (geod.line_length, geod.line_lengths, geod.polygon_area_perimeter)]
    geod.line_lengths(*X[:2]), geod.line_lengths(*X[:2].reshape(2, 2, 3)), geod.line_length([1, nan], [1, 2])
    geod.polygon_area_perimeter([0, 180, 90], [80, 80, 70]), geod.polygon_area_perimeter([0, 120, 240], [0, 0, 0])
    geod.polygon_area_perimeter([0, 9, 5], [0, 0, 91]), geod.polygon_area_perimeter([0, 9, 5], [0, 0, 90])
    geod.polygon_area_perimeter([10, 180], [90, -90]), str(G(1, 0).f), str(G(1, -0.0).f)
    geod.geometry_area_perimeter(shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 2, 2))
    Geod(a=6e6, f=0.1).inv(*X), Geod(a=6e6, f=-0.001).inv(1, 2, 3, 4), Geod("+a=9 +f=0").inv(*X)
    [h.haversine(p, [*q], unit) for unit in (*h.Unit, "mi")], h.haversine(X[:2, 0], q), h.haversine(p, p)
    h.haversine((95, 0), q, normalize=True), h.haversine(p, (0, 200), check=False), h.haversine((nan, 0), q)
    h.haversine((30, 0), (-30, 180))
    h.haversine(p, (0, 181))
    h.haversine(p, q, None)
    h.haversine((1, 2, 3), q)
    h.haversine_vector(X[:2].T, X[2:].T.tolist(), "m"), h.haversine_vector(p, X[2:].T, comb=True)
    h.haversine_vector(p, q), h.haversine_vector(np.array([p, (nan, 0)]), np.array([q, q]))
    h.haversine_vector(2 * X[:2].T, X[2:].T)
    h.haversine_vector(X[:2].T, X[2:].T[:3])
    h.haversine_vector([], [])
""")
def test_the_program_cannot_tell(expression):
    expected, their_warnings = outcome(expression)
    compat.install()
    found, our_warnings = outcome(expression)
    assert_alike(found, expected, 0.2 if "area" in expression or "masks" in expression else 2e-8)
    assert our_warnings == their_warnings


def test_pyprojs_ties_and_signs():
    lats, lons = [-90, -30, -0.0, 0.0, 30, 90], [-180, -0.0, 0.0, 50, 179.5, 180, 540]
    pairs = np.transpose([*itertools.product(lons, lats, lons, lats)])
    starts = np.transpose(
        [*itertools.product(lons, lats, [-180, -90, -0.0, 0, 90, 180, 360], [0, 1e5, -1e5, 1.5e7])]
    )

    def results():
        for method, rows in (GEOD.inv, pairs), (GEOD.fwd, starts):
            for back in True, False:
                yield method(*rows, return_back_azimuth=back)
            yield np.transpose([method(*row) for row in rows.T.tolist()])

    expected = [*results()]
    compat.install()
    for found, theirs in zip(results(), expected, strict=True):
        np.testing.assert_allclose(found, theirs, 0, 2e-8)


@given(*[st.floats(-90, 90), st.floats(-720, 720)] * 2)
def test_any_pair(lat1, lon1, lat2, lon2):
    def results():
        line = Geodesic.WGS84.Inverse(lat1, lon1, lat2, lon2)
        end = GEOD.fwd(lon1, lat1, line["azi1"], line["s12"])
        lengths = [
            line["s12"],
            GEOD.inv(lon1, lat1, lon2, lat2)[2],
            geopy.distance.geodesic((lat1, lon1), (lat2, lon2)).m,
            geopy.distance.great_circle((lat1, lon1), (lat2, lon2)).m,
        ]
        return lengths, end[1], line["lon2"]

    compat.uninstall()
    expected = results()
    compat.install()
    found = results()
    assert found[0] == pytest.approx(expected[0], rel=0, abs=3e-8)  # 15 nm for each library
    assert found[1] == pytest.approx(expected[1], rel=0, abs=1e-12)
    assert angle_gap(found[2], expected[2]) == 0


@cases("""
    W.Inverse(*p, *q), W.Direct(*p, 3, 4), W.ArcDirect(*p, 3, 4), G(6378137, W.f).Inverse(*p, *q)
    geod.inv(1, 2, 3, 4), geod.fwd(1, 2, 3, 4), geod.inv(*X), geod.fwd(*X.tolist())
    geod.line_length(*X[:2]), geod.line_lengths(*X[:2]), geod.polygon_area_perimeter(*X[:2])
    geod.inv(*map(pd.Series, X)), geod.polygon_area_perimeter(*shapely.box(0, 0, 1, 1).exterior.xy)
    h.haversine(p, q), h.haversine_vector(X[:2].T, X[2:].T), h.haversine_vector([p], [q], comb=True)
    far.measure(p, q), far.measure(point, point), arc.measure(p, q), line.Position(5), line.ArcPosition(5)
""")
def test_the_peers_code_does_not_run(expression):
    names = NAMES | {"far": NAMES["geodesic"](), "arc": NAMES["great_circle"]()}
    names |= {"point": geopy.Point(P), "line": Geodesic.WGS84.Line(1, 2, 3)}
    compat.install()
    eval(expression, names)  # the first Geodesic of an ellipsoid is made by the peer
    assert not calls_of_peers(lambda: eval(expression, names))
    compat.uninstall()
    assert calls_of_peers(lambda: eval(expression, names))


def test_it_goes_in_once_and_comes_out_whole():
    before, signature = members(), inspect.signature(Geodesic.WGS84.Inverse)
    assert compat.install() == PEERS
    during, held = members(), haversine.haversine
    assert all(now != then for now, then in zip(during, before, strict=True))
    assert inspect.signature(Geodesic.WGS84.Inverse) == signature
    assert Geodesic.Inverse.__doc__ == before[0]["Inverse"].__doc__
    assert compat.install() == PEERS
    assert members() == during
    compat.uninstall()
    assert members() == before
    assert "haversine" in calls_of_peers(lambda: held(P, Q))


def test_overrides_and_mocks_are_honoured():
    class Flat(Geodesic):
        def _GenInverse(self, *_):
            return (7.0,) * 10

    class Doubled(geopy.distance.geodesic):
        def measure(self, a, b):
            return 2 * super().measure(a, b)

    class Short(pyproj.Geod):
        def _inv_point(self, *_, **__):
            return 1, 2, 3

    kilometres = geopy.distance.geodesic(P, Q).km
    compat.install()
    assert Flat(1, 0).Inverse(*P, *Q)["s12"] == 7
    assert Doubled(P, Q).km == pytest.approx(2 * kilometres, abs=1e-10)
    assert Short(ellps="WGS84").inv(*P, *Q) == (1, 2, 3)
    own = geopy.distance.geodesic()
    own.geod = Flat(own.ELLIPSOID[0], own.ELLIPSOID[2])
    assert own.measure(P, Q) == 7
    with mock.patch.object(geopy.distance.geodesic, "measure", return_value=5):
        assert geopy.distance.geodesic(P, Q).km == 5
    with mock.patch.object(Geodesic, "Inverse", autospec=True, return_value={"s12": 6}) as inverse:
        assert geopy.distance.geodesic(P, Q).km == 6
    assert type(inverse.call_args.args[0]) is Geodesic


def test_tools_see_the_functions_that_they_saw():
    def seen():
        for function in haversine.haversine, Geodesic.Inverse, GEOD.inv:
            yield inspect.getfullargspec(function), inspect.getsource(function)
            yield inspect.isfunction(function), inspect.ismethod(function), function.__code__

    expected = [*seen()]
    compat.install()
    assert [*seen()] == expected
    for function in haversine.haversine, Geodesic.Inverse:
        assert cloudpickle.loads(cloudpickle.dumps(function)) is function


def test_its_pickles_open_without_this_package(tmp_path):
    early = haversine.haversine
    compat.install()
    earth = Geodesic(6e6, 0.001)
    things = [geopy.distance.geodesic(P, Q), earth, earth.Inverse, Geodesic.Inverse, GEOD.inv]
    things += [haversine.haversine, early]
    (tmp_path / "things").write_bytes(pickle.dumps(copy.deepcopy(things)))
    code = f"""
        import pickle, sys
        sys.modules["geodesic_core"] = sys.modules["numba"] = None
        far, earth, bound, unbound, inv, late, early = pickle.load(open({str(tmp_path / "things")!r}, "rb"))
        assert earth.Line(1, 2, 3).Position(4) and bound(1, 2, 3, 4) == unbound(earth, 1, 2, 3, 4)
        assert late is early
        print(far.measure({P}, {Q}) * 1000 - inv(*{P[::-1]}, *{Q[::-1]})[2])
    """
    assert abs(float(run_python(code).stdout)) < 3e-8


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr(pyproj.Geod, "line_lengths"),
        lambda patch: patch.setattr(pyproj.Geod, "fwd", pyproj.Geod.npts),
        lambda patch: patch.setattr(pyproj.Geod.fwd, "__defaults__", (True, False, True)),
        lambda patch: patch.setattr(
            pyproj.Geod, "line_length", lambda self, lons, lats, radians=False: 0
        ),
    ],
    ids=["missing", "other parameters", "other defaults", "replaced"],
)
def test_a_peer_that_is_not_as_expected_is_left_alone(change, monkeypatch):
    change(monkeypatch)
    before = dict(vars(pyproj.Geod))
    with pytest.warns(UserWarning, match="pyproj is not as expected.*Geod") as caught:
        assert compat.install() == PEERS[:3]
    assert [warning.filename for warning in caught] == [__file__]
    assert dict(vars(pyproj.Geod)) == before


def test_a_missing_peer_is_skipped_and_importing_patches_nothing():
    code = """
        import sys, warnings
        warnings.simplefilter("error")
        sys.modules["haversine"] = sys.modules["pyproj"] = sys.modules["geopy"] = None
        from geodesic_core import compat
        import geodesic_core.compat.geographiclib
        assert "geographiclib" not in sys.modules
        print(*compat.install())
        from geographiclib.geodesic import Geodesic
        assert hasattr(Geodesic.Inverse, "__wrapped__")
    """
    assert run_python(code).stdout.split() == ["geographiclib"]


def test_it_may_be_switched_while_threads_call():
    expected, done, found = geopy.distance.geodesic(P, Q).m, threading.Event(), []

    def call():
        while not done.is_set():
            found.append(geopy.distance.geodesic(P, Q).m)
            found.append(GEOD.inv(*P[::-1], *Q[::-1])[2])

    def switch():
        for _ in range(50):
            compat.install()
            compat.uninstall()

    before = members()
    threads = [threading.Thread(target=job) for job in (switch, switch, call, call)]
    for thread in threads[::-1]:
        thread.start()
    for thread in threads[:2]:
        thread.join()
    done.set()
    for thread in threads[2:]:
        thread.join()
    assert members() == before
    assert np.abs(np.subtract(found, expected)).max() < 3e-8
