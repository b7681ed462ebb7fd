import array
import itertools
import math
import pickle

import numpy as np
import pyproj.geod as peer
import pytest
import shapely

from geodesic_core.compat import pyproj as ours
from tests.helpers.compare import assert_same_signature, cases, check
from tests.helpers.pairs import pairs

LAT1, LON1, LAT2, LON2 = pairs("random", 300)


def names(module):
    return vars(module) | {
        "g": module.Geod(ellps="WGS84"),
        "F": module.GeodIntermediateFlag,
        "show": lambda g: (repr(g), g.initstring, g.a, g.b, g.f, g.es, g.sphere),
        "rows": (LON1, LAT1, LON2, LAT2),
        "start": (LON1, LAT1, 2 * LON2, 3e5 * LAT2),
        "shapely": shapely,
        "holed": shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2),
        "ELLIPSOIDS": peer.pj_ellps,
    }


@cases("""
    [show(Geod(ellps=name)) for name in ELLIPSOIDS]
    [show(Geod(a=6000000, **k)) for k in ({}, {"b": 59e5, "f": 0.1}, {"rf": 300}, {"es": 0.01}, {"e": 0.1}, {"f": -0.1}, {"f": 1e-9})]
    show(Geod("+a=6e6 +rf=300 +foo=3")), show(Geod("+proj=longlat +ellps=clrk66 +no_defs")), show(Geod("+a=6e6", f=0.5)), show(Geod(ellps="WGS84", a=5))
    g == Geod("+ellps=WGS84"), g == Geod(ellps="GRS80"), g == 1, {k: int(v) for k, v in F.__members__.items()}
    Geod()
    Geod(ellps="wgs84")
    hash(g)
    setattr(g, "a", 1)
    g.inv(*rows), g.inv(*rows, return_back_azimuth=False), g.inv(*np.radians(rows), radians=True)
    g.fwd(*start), g.fwd(*start, return_back_azimuth=False), g.fwd(1, 1, 4, 1e6, radians=True)
    [g.inv(*row) for row in zip(*rows)], [g.fwd(*row) for row in zip(*start)]
    g.inv(1, 2, 3, 4, return_back_azimuth=False), g.fwd(1, 2, 3, 4, return_back_azimuth=False)
    g.inv(0, 91, 0, 0), g.inv(inf, 0, 0, 0), g.inv([nan, 1], [0, 0], [0, 0], [0, 0]), g.fwd(0, 91, 0, 1)
    g.inv(10.0, [10.0], (11.0,), 0), g.fwd([10.0], 10, (10.0,), 5), g.inv([], [], [], [])
    g.inv("1", Decimal(2), np.array(3), np.float32(4)), g.inv(np.ones((1, 2), int), np.ones(2), [1, 1], (0, 0))
    g.inv(array.array("f", [1, 2]), pd.Series([1, 2]), np.ma.array([1, 2.0], mask=[0, 0]), [0, 0])
    [(g.inv(*a, inplace=True)[0] is a[0], a) for a in [[np.array(c) for c in rows]]]
    [(g.fwd(*a, inplace=True)[2] is a[2], a) for a in [[np.ones(2, "f4"), [1, 2], array.array("d", [3, 4]), np.ones(2)]]]
    g.inv([0, 1], 0, 0, 0)
    g.inv("a", 0, 0, 0)
    g.inv(None, 0, 0, 0)
    g.fwd([None], [0], [0], [0])
    g.npts(170, 0, 190, 10, 5), g.npts(1, 2, 3, 4, 3, initial_idx=0, terminus_idx=0), g.npts(0, 0, 1, 1, 2, True)
    g.npts(0, 0, 1, 1, 0)
    g.inv_intermediate(0, 0, 1, 2, 3), g.fwd_intermediate(0, 0, 90, 2, 1000, flags=F.AZIS_KEEP)
    [g.inv_intermediate(0, 0, 1, 2, 0, s, i, 1, False, f | F.AZIS_KEEP, return_back_azimuth=False) for s in (4e4, 4.6e4, 2e5) for i in (0, 1) for f in (F.NPTS_ROUND, F.NPTS_CEIL, F.NPTS_TRUNC, F.DEL_S_NO_RECALC)]
    g.inv_intermediate(0, 0, 1, 2, 2, out_lons=np.zeros(3), out_azis=array.array("d", [0, 0]))
    g.fwd_intermediate(5, 6, 7, 2, -1e6, 0, 3), g.fwd_intermediate(0, 0, 90, 0, 1000)
    g.inv_intermediate(0, 0, 1, 0, 2, 5)
    g.inv_intermediate(0, 0, 1, 0, 2, out_lons=np.zeros(1))
    g.line_lengths(*rows[:2]), g.line_lengths((1, 2), [1, 2]), g.line_lengths([1], [1]), g.line_lengths(1, 1)
    g.line_length(*rows[:2]), g.line_length([], []), g.line_length(1, 1), g.line_length([1, 2], [1, 91]), g.line_length([1, 2], [0.5, 1], True)
    g.line_length([1, 2], [1])
    g.polygon_area_perimeter([1, 3, 5], [2, 4, 2]), g.polygon_area_perimeter([0, 90, 180], [-80] * 3), g.polygon_area_perimeter(1, 1), g.polygon_area_perimeter([1, 2], [1, nan])
    [(g.geometry_length(s), g.geometry_area_perimeter(s)) for s in (holed, holed.reverse(), holed.boundary, shapely.Point(1, 2), shapely.Polygon(), shapely.GeometryCollection([holed, holed.exterior]))]
    g.geometry_length(5)
    g.geometry_area_perimeter(None)
    reverse_azimuth([0, 10, -180]), reverse_azimuth(1, radians=True), reverse_azimuth(np.array([180.0]))
""")
def test_same_as_pyproj(expression):
    check(expression, names(ours), names(peer), 1e-3 if "area" in expression else 2e-8)


def test_signatures():
    assert_same_signature(ours.Geod, peer.Geod)
    assert ours.GeodIntermediateReturn._fields == peer.GeodIntermediateReturn._fields


@pytest.mark.parametrize("back", [True, False])
def test_ties_and_signs_are_the_peers(back):
    lats, lons = [-90, -30, -0.0, 0.0, 30, 90], [-180, -0.0, 0.0, 50, 179.5, 180]
    rows = np.transpose([*itertools.product(lons, lats, lons, lats)])
    starts = np.transpose([*itertools.product(lons, lats, [-180, -90, 0, 90, 180], [0, 1e5, 3e7])])
    for method, columns in ("inv", rows), ("fwd", starts):
        a, b = (
            getattr(m.Geod(ellps="WGS84"), method)(*columns, return_back_azimuth=back)
            for m in (ours, peer)
        )
        np.testing.assert_allclose(a, b, 0, 2e-8)


def test_pickles():
    geod = ours.Geod(ellps="clrk66")
    assert b"._" not in pickle.dumps(geod)
    assert pickle.loads(pickle.dumps(geod)) == geod


def test_listed_differences():
    g = ours.Geod(ellps="WGS84")
    walked = g.fwd_intermediate(0, 0, 1, 1, 0, radians=True, flags=0x100, return_back_azimuth=True)
    assert walked.azis == array.array("d", [1 - math.pi])
    assert g.inv_intermediate(0, 0, 1, 0, del_s=4e6, return_back_azimuth=True).npts == 0
    assert np.isnan(g.fwd(math.nan, 1, 0, 10)).all()
    with pytest.raises(ours.GeodError, match="radius must be positive"):
        ours.Geod(a=-1)
    with pytest.raises(ours.GeodError, match="cannot be cut into steps of -5"):
        g.inv_intermediate(0, 0, 1, 0, del_s=-5, return_back_azimuth=True)
