"""Caps and joins, against Shapely's in an azimuthal equidistant frame that pyproj makes."""

import numpy as np
import pyproj
import pytest
import shapely
from shapely import LineString, Point, Polygon, box

import geodesic_core as geo
from geodesic_core.shapes import area, buffer
from tests.helpers.buffers import ALLOWED, on_the_globe
from tests.helpers.geodata import edges_of
from tests.helpers.lines import railway

GEOD = pyproj.Geod(ellps="WGS84")


FLAT = {
    "point": Point(0, 0),
    "segment": LineString([(-1, 0), (1, 0.4)]),
    "zigzag": LineString([(-3, 0), (-1, 0), (0, 2), (1, -1), (3, -1)]),
    "hairpin": LineString([(-3, 0), (3, 0.1), (-3, 1.5)]),
    "there and back": LineString([(0, 0), (2, 1), (0, 0)]),
    "closed line": LineString([(-2, -2), (2, -2), (0, 2), (-2, -2)]),
    "two lines": shapely.MultiLineString([[(-2, 0.1), (2, 0.1)], [(0.1, -2), (0.1, 2)]]),
    "box": box(-2, -1, 2, 1.5),
    "spike": Polygon([(-3, -1), (3, 0.2), (-3, 1)]),
    "ell": Polygon([(-3, -3), (3, -3), (3, -1), (-1, -1), (-1, 3), (-3, 3)]),
    "thin vee": Polygon([(-3, 1), (1, 0), (-3, -1), (1.2, 0)]).buffer(0),
    "frame": box(-3, -3, 3, 3) - Polygon([(-2, -2), (2, -1.5), (0.3, 2)]),
    "gear": Polygon(
        [
            (r * np.cos(i * np.pi / 40), r * np.sin(i * np.pi / 40))
            for i, r in enumerate([15, 17] * 40)
        ]
    ),
}


STYLES = [
    {"cap_style": "flat"},
    {"cap_style": "square", "join_style": "bevel"},
    {"join_style": "mitre"},
    {"cap_style": "flat", "join_style": "mitre", "mitre_limit": 1.2},
    {"cap_style": "square", "join_style": "mitre", "mitre_limit": 30},
]


def compare(name, lon, lat, unit, share, style):
    """The two hold the same points, but for those within 0.3% of the distance from the boundary."""
    flat, distance = shapely.transform(FLAT[name], lambda xy: xy * unit), share * unit
    expected = shapely.buffer(flat, distance, quad_segs=64, **style)
    found = buffer(on_the_globe(flat, lon, lat), distance, **style)
    assert found.is_valid
    assert found.is_empty == expected.is_empty
    if not found.is_empty:
        margin = 0.003 * abs(distance)
        for side in -1, 1:
            line = expected.buffer(side * margin).boundary
            probes = shapely.line_interpolate_point(line, np.linspace(0, 1, 400), normalized=True)
            assert (found.intersects(on_the_globe(probes, lon, lat)) == (side < 0)).all()
        assert geo.shapes.area(found) == pytest.approx(expected.area, abs=margin * expected.length)


@pytest.mark.sweep(30)
@pytest.mark.parametrize("style", STYLES, ids=str)
@pytest.mark.parametrize("share", [0.3, -0.3])
@pytest.mark.parametrize("name", FLAT)
def test_in_a_city(name, share, style):
    compare(name, 11, 48, 100, share, style)


def test_a_mitred_building_has_four_corners_and_a_bevelled_one_eight():
    building = box(11, 48, 11.0004, 48.0002)
    assert shapely.get_num_coordinates(buffer(building, 5, join_style="mitre")) == 5
    assert shapely.get_num_coordinates(buffer(building, 5, join_style="bevel")) == 9


@pytest.mark.sweep(25)
@pytest.mark.parametrize("style", STYLES[1:4], ids=str)
@pytest.mark.parametrize("share", [0.3, -0.3])
@pytest.mark.parametrize("name", ["zigzag", "closed line", "box", "frame"])
@pytest.mark.parametrize(
    ("lon", "lat", "unit"),
    [
        (180, -17, 1e3),
        (-179.99, 65, 1e3),
        (0, 90, 1e3),
        (40, -89.99, 1e3),
        (9, 88.9, 1e4),
        (0, 0, 0.1),
    ],
)
def test_at_the_antimeridian_and_the_poles_and_when_tiny(name, lon, lat, unit, share, style):
    compare(name, lon, lat, unit, share, style)


@pytest.mark.parametrize("lat", [0, 60, -86])
def test_a_flat_cap_of_100_km_follows_the_geodesic_at_a_right_angle(lat):
    end = GEOD.fwd(20, lat, 50, 3e5)
    found = buffer(LineString([(20, lat), end[:2]]), 100, unit="km", cap_style="flat")
    across = np.linspace(-99e3, 99e3, 41)
    lon, lats, back = GEOD.fwd(*np.broadcast_arrays(20.0, float(lat), 140.0, across))
    for inwards in 200, -200:
        x, y, _ = GEOD.fwd(lon, lats, back + 90, np.full(41, inwards))
        assert (shapely.intersects_xy(found, x, y) == (inwards > 0)).all()


def test_shapely_s_enumerations_and_their_numbers():
    line = on_the_globe(shapely.transform(FLAT["zigzag"], lambda xy: 100 * xy), 5, 5)
    for cap, join in zip(shapely.BufferCapStyle, shapely.BufferJoinStyle, strict=True):
        expected = buffer(line, 30, cap_style=cap.name, join_style=join.name)
        assert buffer(line, 30, cap_style=cap, join_style=join) == expected
        assert buffer(line, 30, cap_style=cap.value, join_style=join.value) == expected


@pytest.mark.parametrize("style", STYLES, ids=str)
def test_a_shape_has_the_same_buffer_alone_and_in_company(style):
    shapes = on_the_globe(shapely.transform([*FLAT.values()], lambda xy: 100 * xy), -70, -33)
    for distance in 30, 400, -30:
        together = buffer(shapes, distance, **style)
        assert together.tolist() == [buffer(shape, distance, **style) for shape in shapes]


@pytest.mark.parametrize("style", [{"cap_style": "flat"}, {"join_style": "mitre"}])
def test_beyond_100_km_only_round_is_served(style):
    line = LineString([(0, 0), (1, 1)])
    assert buffer(line, 100, unit="km", **style).is_valid
    for given, distance in (line, 101), ([line], [-101]):
        with pytest.raises(ValueError, match=r"101 km needs round.*up to 100 km.*curves"):
            buffer(given, distance, unit="km", **style)
    coerced = buffer(line, [1, 101], unit="km", errors="coerce", **style)
    assert shapely.is_missing(coerced).tolist() == [False, True]


@pytest.mark.parametrize(
    ("option", "value", "error"),
    [
        ("cap_style", "butt", ValueError),
        ("cap_style", shapely.BufferJoinStyle.mitre, ValueError),
        ("join_style", "miter", ValueError),
        ("join_style", None, ValueError),
        ("mitre_limit", -1, ValueError),
        ("mitre_limit", np.nan, ValueError),
        ("mitre_limit", "5", TypeError),
    ],
)
def test_a_bad_option_is_named(option, value, error):
    with pytest.raises(error, match=option):
        buffer(Point(0, 0), 1, **{option: value})


def test_a_triangle_shrunk_by_its_inradius_has_no_area_left():
    triangle = on_the_globe(Polygon([(300, 100), (300, -200), (-100, 100)]), 25, 60)
    for given in triangle, [triangle]:
        assert geo.shapes.area(buffer(given, -100, join_style="mitre")) < 1e-6


def test_numpys_integers_name_styles_too():
    line = shapely.LineString([(0, 0), (0.01, 0), (0.01, 0.01)])
    found = geo.shapes.buffer(line, 10, cap_style=np.int64(2), join_style=np.uint8(2))
    assert found == geo.shapes.buffer(line, 10, cap_style="flat", join_style="mitre")


@pytest.mark.parametrize("cap_style", ["round", "square", "flat"])
def test_a_sliver_at_a_pole_has_no_caps(cap_style):
    sliver = shapely.Polygon([(97.52, 89.5), (97.524, 89.99999999999852), (112, 90)])
    length, size = geo.distance(89.5, 0, 90, 0), 46e3
    grown = geo.shapes.buffer(sliver, size, cap_style=cap_style)
    assert geo.shapes.area(grown) == pytest.approx(2 * size * length + np.pi * size**2, rel=2e-3)


@pytest.mark.parametrize("start", range(5))
@pytest.mark.parametrize("step", [1, -1])
def test_a_hook_makes_no_mitre(start, step):
    ring = [(11, 48), (11.0004, 48), (11.00039999, 48.000000002), (11.0004, 48.0003), (11, 48.0003)]
    found = buffer(Polygon(np.roll(ring, start, axis=0)[::step]), 3, join_style="mitre")
    width, height = GEOD.inv([11, 11], [48, 48], [11.0004, 11], [48, 48.0003])[2]
    assert area(found) == pytest.approx((width + 6) * (height + 6), abs=0.2)


def edge_by_edge(xy, size, cap_style, join_style):
    """Return a line's buffer in the plane by its definition: a rectangle for each edge, and a join
    for each corner. Shapely's own buffer first simplifies the line."""
    steps = np.diff(xy, axis=0)
    parts = [*shapely.buffer(edges_of([LineString(xy)]), size, cap_style="flat")]
    headings = np.unwrap(np.arctan2(*steps.T[::-1]))
    for vertex, before, after in zip(xy[1:], headings, headings[1:], strict=False):
        angles = np.linspace(before, after, 2 if join_style == "bevel" else 64)
        rim = vertex + np.sign(after - before) * size * np.c_[np.sin(angles), -np.cos(angles)]
        parts.append(shapely.make_valid(Polygon([vertex, *rim])))
    for end, heading in ((xy[0], headings[0] + np.pi), (xy[-1], headings[-1])) * (
        cap_style == "round"
    ):
        angles = heading + np.linspace(-np.pi / 2, np.pi / 2, 129)
        parts.append(Polygon(end + size * np.c_[np.cos(angles), np.sin(angles)]))
    return np.array(parts)


def winding_line(kind, rng):
    if kind == "railway":  # which may start or stop in a curve
        return railway(rng, 5)[rng.integers(12) : -rng.integers(1, 12)]
    step, turn, count = {"gentle": (9, 1.5, 300), "tight": (30, 25, 90), "jitter": (60, 90, 60)}[
        kind
    ]
    headings = np.radians(rng.normal(rng.normal(0, 1), turn, count).cumsum())
    return (step * np.c_[np.sin(headings), np.cos(headings)]).cumsum(axis=0)


@pytest.mark.sweep(12)
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("size", [100, 800])
@pytest.mark.parametrize(
    ("cap", "join"), [("flat", "round"), ("round", "bevel"), ("flat", "bevel")]
)
@pytest.mark.parametrize("kind", ["railway", "gentle", "tight", "jitter"])
def test_flat_caps_and_bevels_of_lines_whose_corners_crowd(kind, cap, join, size, seed):
    rng = np.random.default_rng(seed)
    xy = winding_line(kind, rng)
    found = buffer(on_the_globe(LineString(xy), 11, 48), size, cap_style=cap, join_style=join)
    assert found.is_valid
    parts, margin = shapely.STRtree(edge_by_edge(xy, size, cap, join)), ALLOWED * size
    centres = np.concatenate([rng.choice(xy, 1500), xy[[0, -1]].repeat(750, axis=0)])
    turn, reach = rng.uniform(0, 7, len(centres)), size * (1.02 - rng.random(len(centres)) ** 3)
    probes = shapely.points(centres + reach[:, None] * np.c_[np.sin(turn), np.cos(turn)])
    expected = np.isin(np.arange(len(probes)), parts.query(probes, "intersects")[0])
    wrong = on_the_globe(probes, 11, 48)[found.intersects(on_the_globe(probes, 11, 48)) != expected]
    assert (geo.shapes.distance(wrong, found.boundary) < margin).all()
