import itertools
import math
import pickle
from collections import defaultdict

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic as Peer

from geodesic_core.compat.geographiclib import Geodesic
from tests.helpers.compare import assert_same_signature, cases, check
from tests.helpers.pairs import pairs

MASKS = "EMPTY LATITUDE LONGITUDE AZIMUTH DISTANCE STANDARD DISTANCE_IN REDUCEDLENGTH GEODESICSCALE AREA ALL LONG_UNROLL"
TOLERANCE = defaultdict(lambda: 1e-11, s12=2e-8, m12=2e-8, M12=1e-14, M21=1e-14, S12=0.1)


def polygon(geodesic, points, polyline=False):
    made = geodesic.Polygon(polyline)
    for point in points:
        made.AddPoint(*point)
    return made


def names(cls):
    return {
        "G": cls,
        "W": cls.WGS84,
        "masks": [getattr(cls, name) for name in MASKS.split()],
        "polygon": polygon,
        "rings": [
            [],
            [(1, 2)],
            [(1, 2), (3, 4)],
            [(89, 0), (89, 120), (89, -120)],
            [(1, 179), (3, 182), (-2, -179)],
            [(9, -1e-14), (9, 180), (9, 0)],
        ],
        "flags": [*itertools.product([False, True], repeat=2)],
        "show": lambda line: (line.lat1, line.lon1, line.azi1, line.s13, line.a13, line.caps),
    }


@cases("""
    masks, W.a, W.f, G(1, 0).a
    G(0, 0)
    G(1, nan)
    W.Inverse("1", 0, 3, 4)
    [W.Inverse(1, 400, 3, 41, mask) for mask in masks]
    [W.Inverse(*row, G.ALL) for row in ((91, 1, 3, 4), (1, inf, 3, 4), (1, 2, nan, 4))]
    W.Inverse(91, 170, 3, -170, G.LONG_UNROLL), W.Inverse(0, 539, 0, 181, G.ALL | G.LONG_UNROLL)
    [W.Direct(1, 400, 400, 4e4, mask | G.DISTANCE) for mask in masks]
    [W.ArcDirect(1, 400, 400, 0.4, mask) for mask in masks]
    W.Direct(1, nan, 40, 4), W.Direct(1, 1, 40, inf), W.Direct(91, 1, 40, 4), W.ArcDirect(0, 0, nan, 1)
    [W.Direct(40, -75, azi, s, G.STANDARD | G.LONG_UNROLL) for azi in (-10, 0, 90) for s in (2e7, -9e7)]
    [W.Line(1, 400, 400, caps).Position(5, mask) for caps in masks for mask in masks]
    [W.Line(1, 400, 400, caps).ArcPosition(0.5, mask) for caps in masks for mask in masks]
    [show(make(1, 2, 3, 4, caps)) for make in (W.DirectLine, W.ArcDirectLine, W.InverseLine) for caps in masks]
    [(line.Position(line.s13), line.SetArc(3), show(line), line.SetDistance(5), show(line)) for line in [W.InverseLine(1, 2, 50, -170)]]
    [polygon(W, ring, line).Compute(*f) for ring in rings for f in flags for line in (False, True)]
    [(p.TestPoint(5, 6, *f), p.TestEdge(50, 6e5, *f), p.Compute()) for p in [polygon(W, ring) for ring in rings] for f in flags]
    [(p.AddEdge(80, 9e6), p.AddEdge(10, 1e6), p.Compute(), p.num, p.lat1, p.lon1, p.area0, p.Clear(), p.Compute()) for p in [polygon(W, ring) for ring in rings]]
""")
def test_same_as_geographiclib(expression):
    check(
        expression,
        names(Geodesic),
        names(Peer),
        TOLERANCE | {None: 0.2 if "polygon" in expression else 2e-8},
    )


def test_signatures():
    for ours, theirs in zip(
        *([c, type(c.WGS84.Line(0, 0, 0)), type(c.WGS84.Polygon())] for c in (Geodesic, Peer)),
        strict=True,
    ):
        assert_same_signature(ours, theirs)


def assert_close(ours, theirs):
    assert list(ours) == list(theirs)
    # Towards the antipode or a pole, the area magnifies both libraries' rounding.
    antipodal = theirs["s12"] / (abs(theirs.get("m12", 0)) + 1)
    swing = min(5, max(antipodal, 1 / math.cos(math.radians(theirs["lat2"]))))
    for key, value in theirs.items():
        tolerance = TOLERANCE[key] * (swing if key == "S12" else 1)
        assert ours[key] == pytest.approx(value, abs=tolerance), (key, theirs)
        if value in (0, 180, -180) and ours[key] == value and key[:3] in ("azi", "lon"):
            assert math.copysign(1, ours[key]) == math.copysign(1, value), (key, theirs)


@pytest.mark.parametrize("f", [Peer.WGS84.f, 0, -1 / 150])
def test_every_output_on_random_lines(f):
    ours, theirs = Geodesic(6.4e6, f), Peer(6.4e6, f)
    for lat1, lon1, lat2, lon2 in np.transpose(pairs("random", 150)).tolist():
        for method, row in (
            ("Inverse", (lat1, lon1, lat2, lon2)),
            ("Direct", (lat1, lon1, lon2, 1e5 * lat2)),
            ("ArcDirect", (lat1, lon1, lon2, lat2)),
        ):
            assert_close(*(getattr(g, method)(*row, Peer.ALL) for g in (ours, theirs)))


@pytest.mark.parametrize("mask", [Peer.ALL, Peer.STANDARD | Peer.LONG_UNROLL])
def test_ties_and_signs_are_the_peers(mask):
    lats, lons = [-90, -30, -0.0, 0.0, 30, 90], [-180, -0.0, 0.0, 50, 179.5, 180, 540]
    for row in itertools.product(lats, lons, lats, lons):
        assert_close(Geodesic.WGS84.Inverse(*row, mask), Peer.WGS84.Inverse(*row, mask))
    for row in itertools.product(lats, lons, [-180, -90, -0.0, 0, 90, 180], [0, 1e5, 1.5e7]):
        assert_close(Geodesic.WGS84.Direct(*row, mask), Peer.WGS84.Direct(*row, mask))


def test_geodtest(geodtest):
    for t in geodtest:
        found = Geodesic.WGS84.Direct(t.lat1, t.lon1, t.azi1, t.s12, Geodesic.ALL)
        assert abs(found["m12"] - t.m12) < 15e-9
        assert abs(found["a12"] - t.a12) < 1e-13
        assert abs(found["S12"] - t.S12) * math.cos(math.radians(t.lat2)) < 0.1


def test_a_very_prolate_body():
    found = Geodesic(1e6, -3).Inverse(30, 0, 30, 180)  # the meridian is not shortest
    assert found["s12"] == pytest.approx(1074081.6, abs=1e3)


def test_pickles():
    line = Geodesic(6e6, 0.01).InverseLine(1, 2, 3, 4)
    ring = polygon(Geodesic.WGS84, [(1, 2), (3, 4), (5, 2)])
    stored = pickle.dumps((line, ring))
    assert b"._" not in stored
    same_line, same_ring = pickle.loads(stored)
    assert same_line.Position(same_line.s13) == line.Position(line.s13)
    assert same_ring.Compute() == ring.Compute()
