import math
import pickle
from decimal import Decimal

import geopy.distance as peer
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geodesic_core.compat import geopy as ours
from tests.helpers.compare import assert_same_signature, cases, check
from tests.helpers.pairs import mixed, pairs
from tests.helpers.sweeps import examples


@cases("""
    geodesic((1, 2), (3, 4)), distance([1, 2], "3, 4"), great_circle(Point(1, 2), np.array([3, 4]))
    geodesic(Theirs(1, 2, 3), (3, 4, 3 + 1e-7)), geodesic(lonlat(1, 2), iter((Decimal(3), "4")))
    geodesic((1, 2), (3, 4), (5, 600), kilometers=5), great_circle((1, 2), (3, 4), radius=1)
    [geodesic((1, 2), (30, 140), ellipsoid=e) for e in [*ELLIPSOIDS, (6378, 5000, 0.01), [1, 1, 0]]]
    ELLIPSOIDS, EARTH_RADIUS, GeodesicDistance is geodesic, GreatCircleDistance is great_circle
    geodesic().ellipsoid_key, geodesic(ellipsoid=(1, 1, 0)).ellipsoid_key, great_circle().RADIUS
    geodesic().measure((1, 2), (3, 4)), great_circle(radius=2).measure((1, 2), (3, 4))
    type("Flat", (geodesic,), {"measure": lambda self, a, b: 7})((1, 2), (3, 4)).km
    [(d.km, d.m, d.mi, d.ft, d.nm, d.kilometers, d.nautical) for d in [Distance(3, feet=2, miles=1)]]
    Distance(), Distance(meters=5, nautical=2), Distance(np.array([1.0, 2]))
    str(geodesic(2)), repr(great_circle(2)), hash(Distance(3)), bool(Distance()), bool(Distance(1))
    geodesic(3) + great_circle(1), Distance(3) - Distance(1), -Distance(1), abs(Distance(-1))
    Distance(3) * 2, 2 * geodesic(3), Distance(3) / 2, Distance(3) / Distance(2), Distance(3) // 2
    Distance(3) == 3, Distance(3) != Distance(3), 2 < Distance(3) <= 3, Distance(3) >= Distance(4)
    geodesic(100).destination((1, 2, 3), 40), geodesic(1).destination("1 2", -90, Distance(miles=9))
    great_circle(100).destination((1, 179.9), bearing=90, distance=500)
    great_circle(np.pi * EARTH_RADIUS).destination((0, 0), 0), great_circle(np.pi * EARTH_RADIUS).destination((90, 0), 0)
    geodesic(100).destination((1, 2), nan)
    geodesic((1, 2, 1), (3, 4, 2))
    geodesic((91, 2), (3, 4))
    great_circle((nan, 2), (3, 4))
    geodesic((1, inf), (3, 4))
    geodesic((np.ones(2), 2), (3, 4))
    geodesic(1, ellipsoid="x")
    geodesic((1, 2))
    geodesic(None)
    geodesic("5")
    geodesic(1, 2)
    geodesic(1, furlongs=3)
    great_circle(1, ellipsoid="WGS-84")
    Distance((1, 2), (3, 4))
    Distance(1).destination((1, 2), 3)
    Distance(1) + 1
    Distance(1) - 1
    Distance(1) * Distance(1)
    Distance(1) < "a"
    [Point(1, lon) for lon in (-181, 181, 180, -180, 540, -540, 360)], repr(Point(-0.0, -360.0))
    Point(), Point(()), Point(None, 1), Point("1", "2", "3"), Point([[1, 2]]), Point(Point(1, 2, 3))
    Point(1, 2) == (1, 2, 0), Point(1, 2) != Point(1, 3), Point(1, 2) == 5, Point(1, 2)[:2]
    [(p.__setitem__(1, 190), p.__setitem__(slice(1), [5]), p) for p in [Point(1, 2)]]
    Point(1, 2).__setitem__(0, 91)
    hash(Point(1, 2))
    Point(1)
    Point((1, 2, 3, 4))
    Point(object())
    [Point(s) for s in ("64.15;-21.9", "7.25 N -13.5 W", "-33.9 S;151.2 E", "+1/+2 ", "at 1,2, 3km")]
    Point("35 41m 6s N 139 45m 9s E 0.4mi"), Point("pier: S 12°3' 45'' / W 77°9' 10''")
    Point("54°48\\u2032 7\\u2033S, 3*30m W; -10 ft"), Point("Route 66: 1D 2D 5nmi")
    Point("1")
    Point("north, west")
    [(str(p), p.format_unicode(), p.format_decimal()) for p in (Point(-1.51, 2.9999), Point(0, -1, 3))]
    [(p.format(False), p.format_decimal("m"), p.format_altitude("ft")) for p in [Point(1, 2, 3)]]
    Point.parse_degrees("-1", "30", 0, "S"), Point.parse_altitude(None, None), Point.parse_altitude(1, "mi")
    Point.parse_degrees(1, 0, 0, "X")
    Point.parse_altitude(1, "x")
""")
def test_same_as_geopy(expression):
    check(
        expression, vars(ours) | {"Theirs": peer.Point}, vars(peer) | {"Theirs": peer.Point}, 1e-10
    )


@pytest.mark.parametrize("name", ["Distance", "geodesic", "great_circle", "lonlat", "Point"])
def test_signatures(name):
    assert_same_signature(getattr(ours, name), getattr(peer, name))


@pytest.mark.parametrize("name", ["geodesic", "great_circle"])
def test_random_and_hard_pairs(name):
    a, b = getattr(ours, name), getattr(peer, name)
    for row in np.transpose(mixed(40)).tolist():
        ends = tuple(row[:2]), tuple(row[2:])
        assert a(*ends).m == pytest.approx(b(*ends).m, abs=3e-8)
    for lat, lon, km, bearing in zip(*pairs("random", 100), strict=True):
        ends = (cls(200 * km).destination((lat, lon), bearing) for cls in (a, b))
        assert ours.geodesic(*ends).m < 1e-6


def test_pickles():
    things = [
        ours.geodesic(2, ellipsoid="GRS-67"),
        ours.great_circle(3, radius=1),
        ours.Point(1, 2, 3),
    ]
    stored = pickle.dumps(things)
    assert b"._" not in stored
    assert b"_kilom" not in stored
    loaded = pickle.loads(stored)
    assert loaded == things
    assert (loaded[0].ellipsoid_key, loaded[1].RADIUS) == ("GRS-67", 1)


def test_arithmetic_with_geopys_own_distances():
    assert (ours.Distance(3) + peer.Distance(1)) / peer.Distance(2) == 2


def test_listed_differences():
    assert ours.Distance(Decimal("1.5"), meters=Decimal(500)).km == 2
    assert ours.Distance(math.nan) != ours.Distance(1)
    assert ours.Distance(1) not in (None, "a")
    assert ours.Point("1e-5, .5") == (1e-5, 0.5, 0)
    assert ours.Point("-0 30m, 1").latitude == -0.5
    with pytest.raises(ValueError, match="an altitude needs a unit"):
        ours.Point("64.15, -21.94, 7")


@st.composite
def written_positions(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    def angle(most, letters):
        text = one_of("", "-", "+") + str(draw(st.integers(1, most))) + one_of("", ".25")
        if draw(st.booleans()):
            text += one_of("°", "D", "*", " ", "° ")
            text += one_of("", "7'", "30.5m ", "1\u2032") + one_of(
                "", '9"', "2.5s", "4''", "8\u2033 "
            )
        return one_of(text, one_of(*letters) + one_of("", " ") + text, f"{text} {one_of(*letters)}")

    gaps = ",", ", ", " ; ", "/", " ", "\t", " \n"
    height = one_of(
        "", one_of(*gaps) + one_of("12km", "-3 m", "5m", "0.5ft", "2 nmi", "1nm", "7mi")
    )
    label = one_of("", "gate 4: ", "PARIS ", "x=")
    return label + angle(88, "NS") + one_of(*gaps) + angle(179, "EW") + height + one_of("", " ")


@examples(1000)
@given(written_positions())
def test_text_is_read_as_geopy_reads_it(text):
    assert tuple(ours.Point(text)) == pytest.approx(tuple(peer.Point(text)), abs=1e-12)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("filler", ["1", " ", "1 ", "1,", "N", "1° ", "-", "1."])
def test_long_text_is_read_or_refused(filler):
    # A parser that went back over the text would not finish these.
    junk = filler * 300_000
    assert ours.Point(f"{junk}: 10.5, 20") == (10.5, 20, 0)
    with pytest.raises(ValueError, match="no position can be read"):
        ours.Point(f"10.5 {junk}?")
