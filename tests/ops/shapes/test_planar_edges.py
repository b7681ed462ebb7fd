"""``edges="planar"``: straight lines on the map, measured on the ellipsoid."""

import itertools
import pickle
import warnings

import geopandas
import mpmath as mp
import numpy as np
import polars as pl
import pyarrow as pa
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize, minimize_scalar
from shapely import LineString, Point, Polygon, box

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geoarrow import labelled, metadata_of
from tests.helpers.geodata import countries, edges_of
from tests.helpers.sweeps import examples

pytestmark = pytest.mark.filterwarnings("error")

PLANAR = {"edges": "planar"}
GEOD = pyproj.Geod(ellps="WGS84")
BODIES = geo.WGS84, geo.SPHERE, geo.Ellipsoid(6e6, 0.2), geo.Ellipsoid(6e6, -0.2)
WIDE = box(-170, -10, 170, 10)
NOTCHED = box(-180, -60, 180, -50) - box(-75, -55, -65, -40)


def radii(body, lat):
    """Of the meridian's curve, and of the parallel."""
    e2 = mp.mpf(body.f) * (2 - body.f)
    normal = body.a / mp.sqrt(1 - e2 * mp.sin(lat) ** 2)
    return normal**3 * (1 - e2) / body.a**2, normal * mp.cos(lat)


def zone(body, lat):
    """The closed form of the area down to the equator, for each radian."""
    e, s = mp.sqrt(mp.mpc(body.f) * (2 - body.f)), mp.sin(lat)
    factor = s / (1 - (e * s) ** 2) + (mp.atanh(e * s) / e if body.f else s)
    return (body.a**2 * (1 - e * e) * factor / 2).real


@mp.workdps(30)
def by_quadrature(ring, body):
    length = area = 0
    points = [[mp.radians(x) for x in point] for point in ring.coords]
    for (x1, y1), (x2, y2) in itertools.pairwise(points):

        def speed(t, east=x2 - x1, y1=y1, north=y2 - y1):
            meridian, parallel = radii(body, y1 + t * north)
            return mp.hypot(meridian * north, parallel * east)

        length += mp.quad(speed, [0, 0.01, 0.5, 0.99, 1])
        area += (x2 - x1) * mp.quad(lambda t, a=y1, b=y2: zone(body, a + t * (b - a)), [0, 0.5, 1])
    return float(length), float(abs(area))


@pytest.mark.parametrize(
    ("corners", "km2"), [((-170, -5, -120, 5), 6_146_936), ((120, -20, 290, 20), 82_055_062)]
)
def test_the_areas_of_two_study_regions(corners, km2):
    assert round(shapes.area(box(*corners), unit="km", **PLANAR)) == km2


@pytest.mark.parametrize("body", BODIES, ids=str)
@pytest.mark.parametrize("size", [1e-6, 0.01, 1, 30])
def test_cells_against_the_closed_form(body, size):
    south = np.array([-90, -45, -size / 2, 0, 59, 90 - size])
    found = shapes.area(box(179, south, 179 + size, south + size), ellipsoid=body, **PLANAR)
    with mp.workdps(50):
        width = mp.radians((179 + size) - 179)
        zones = [[zone(body, mp.radians(y)) for y in (s, s + size)] for s in south.tolist()]
        expected = [float((high - low) * width) for low, high in zones]
    np.testing.assert_allclose(found, expected, rtol=1e-9 if size > 1e-6 else 2e-8)


@pytest.mark.parametrize("west", [-180, 0])
def test_the_cells_of_the_globe_cover_it(west):
    lon, lat = np.meshgrid(np.arange(west, west + 360.0), np.arange(-90.0, 90))
    cells = shapes.area(box(lon, lat, lon + 1, lat + 1), **PLANAR)
    assert cells.sum() == pytest.approx(510_065_621_724_088.4, rel=1e-13)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("body", BODIES[::2], ids=str)
@pytest.mark.parametrize(
    "corners",
    [
        [(-180, -90), (180, -60), (20, 90)],
        [(0, 89), (100, 89.999), (359, 88.9)],
        [(10, 60), (11, 60.9), (12.1, 59.9)],
        [(24.9, 60.1), (24.90001, 60.10002), (24.90003, 60.099999)],
        [(170, -1), (190, 0.001), (200, 70)],
    ],
)
def test_slanted_edges_against_quadrature(body, corners):
    polygon, on = Polygon(corners), {"ellipsoid": body, **PLANAR}
    expected = by_quadrature(polygon.exterior, body)
    assert (shapes.length(polygon, **on), shapes.area(polygon, **on)) == pytest.approx(
        expected, rel=1e-9, abs=0
    )
    radians = shapely.transform(polygon, np.radians)
    assert shapes.area(radians, radians=True, **on) == pytest.approx(expected[1], rel=1e-8)


def test_a_band_with_a_notch():
    cut = box(-75, -55, -65, -50)
    expected = shapes.area(box(-180, -60, 180, -50)) - shapes.area(cut, **PLANAR)
    assert shapes.area(NOTCHED, **PLANAR) == pytest.approx(expected, rel=1e-12)


def test_containment_is_shapelys():
    land = countries().geometry.to_numpy()
    regions = np.append(land[shapely.is_valid(land)], [WIDE, NOTCHED, box(-10, 35, 180, 75)])
    rng = np.random.default_rng(0)
    lattice = np.meshgrid(np.arange(-175, 180, 5), np.arange(-85, 90, 5))
    xy = np.vstack(
        [rng.uniform([-180, -90], [180, 90], (20_000, 2)), np.reshape(lattice, (2, -1)).T]
    )
    points = shapely.points(np.vstack([xy, shapely.get_coordinates(land[20:40])]))
    found = shapes.ShapeIndex(regions, **PLANAR).within(points, 0)
    expected = shapely.STRtree(regions).query(points, "dwithin", 1e-13)
    assert {*zip(*found[:2], strict=True)} == {*zip(*expected, strict=True)}


def on_line(line, t):
    (x1, y1), (x2, y2) = line.coords
    return x1 + t * (x2 - x1), y1 + t * (y2 - y1)


def nearest_by_search(point, line):
    """With pyproj's distances, on a grid and then by Brent's method about its best."""

    def apart(t):
        return GEOD.inv(*np.broadcast_arrays(*point, *on_line(line, t)))[2]

    grid = np.linspace(0, 1, 2001)
    best = grid[apart(grid).argmin()]
    bounds = max(-5e-4, -best), min(5e-4, 1 - best)
    found = minimize_scalar(lambda t: apart(best + t), bounds=bounds, options={"xatol": 1e-16})
    return min(found.fun, apart(best))


@st.composite
def lines(draw, near=None):
    size = 10 ** draw(st.floats(-4, 2.2))
    rng = np.random.default_rng(draw(st.integers(0, 1 << 30)))
    lon, lat = near or rng.uniform([-180, -90], [300, 90])
    ends = rng.normal([lon, lat], size / 3, (2, 2))
    if (axis := draw(st.integers(0, 5))) < 2:  # along a meridian, or a parallel
        ends[1, axis] = ends[0, axis]
    return LineString(np.clip(ends, [lon - 180, -90], [lon + 180, 90]))


@examples(300)
@given(st.data(), lines())
def test_from_a_point_to_a_line(data, line):
    point = data.draw(lines(on_line(line, 0.4))).coords[0]
    expected = nearest_by_search(point, line)
    assert shapes.distance(Point(point), line, **PLANAR) == pytest.approx(expected, abs=1e-6)
    link = shapes.shortest_line(Point(point), line, **PLANAR)
    assert shapes.length(link) == pytest.approx(expected, abs=1e-6)
    assert shapes.distance(Point(on_line(line, 0.3)), line, **PLANAR) == 0


@examples(150)
@given(st.data(), lines())
def test_between_two_lines(data, a):
    b = data.draw(lines(on_line(a, 0.4)))
    found = shapes.distance(a, b, **PLANAR)
    if a.intersects(b):
        assert found == 0
    elif found:  # otherwise they meet a turn apart, or at a pole
        ends = [nearest_by_search(p, line) for x, line in ((a, b), (b, a)) for p in x.coords]
        assert found <= min(ends) + 1e-6
        link = shapes.shortest_line(a, b, **PLANAR)
        assert shapes.length(link) == pytest.approx(found, abs=1e-6)
        assert shapes.distance(shapely.points(link.coords), [a, b], **PLANAR).max() < 1e-6


def test_two_lines_that_are_nearest_between_their_ends():
    a = LineString([(-3, 59.5), (3, 60.5)])
    for b in (
        LineString([(-3, 57.5), (3, 58.5)]),
        LineString([(-3, -60.5), (3, -59.5)]),
        LineString([(175, 61), (185, 59.4)]),
    ):
        fractions = np.meshgrid(*[np.linspace(0, 1, 101)] * 2)
        table = GEOD.inv(*on_line(a, fractions[0]), *on_line(b, fractions[1]))[2]
        start = [t.flat[table.argmin()] for t in fractions]
        best = minimize(
            lambda t, b=b: GEOD.inv(*on_line(a, t[0]), *on_line(b, t[1]))[2],
            start,
            method="Nelder-Mead",
            bounds=[(0, 1)] * 2,
            options={"xatol": 1e-10, "fatol": 1e-9},
        )
        assert shapes.distance(a, b, **PLANAR) == pytest.approx(best.fun, abs=1e-6)


SHAPES = [
    WIDE,
    NOTCHED,
    box(120, -20, 290, 20),
    box(-125, 24, -66, 50),
    box(10, 89.2, 200, 89.8),
    box(0, 70, 90, 90),
    Polygon([(100, 10), (350, 60), (200, -40)]),
    Polygon([(0, 80), (60, 90), (120, 85)]),
    LineString([(-170, -60), (100, 70), (400, 75)]),
    LineString([(0, 88), (90, 90), (100, 90), (300, 89)]),
]


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_densify_keeps_to_the_drawn_line(shape):
    dense = shapes.densify(shape, 50_000, **PLANAR)
    assert dense.is_valid
    assert np.abs(dense.bounds[::2]).max() <= 180
    parts = shapely.get_parts(dense)
    outline = shapely.get_rings(parts) if shape.area else parts
    assert shapes.length(edges_of(outline), **PLANAR).max() <= 50_000
    measure = shapes.area if shape.area else shapes.length
    assert measure(dense, **PLANAR) == pytest.approx(measure(shape, **PLANAR), rel=1e-11)
    xy = shapely.get_coordinates(dense)
    xy = xy[np.abs(xy[:, 0]) < 180]
    drawn = shape.boundary if shape.area else shape
    laps = [shapely.distance(shapely.points(xy + np.array([lap, 0])), drawn) for lap in (0, 360)]
    assert np.minimum(*laps).max() < 1e-12


@pytest.mark.sweep(4)
@pytest.mark.parametrize("metres", [-2e4, 300, 5e4, 2e6])
@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_buffers_keep_their_tolerance(shape, metres):
    grown = shapes.buffer(shape, metres, **PLANAR)
    assert grown.is_valid
    if grown.is_empty:
        assert metres < 0
        assert not shape.area
        return
    edges = edges_of(shapely.get_rings(shapely.get_parts(grown)))
    xy = shapely.get_coordinates(shapely.centroid(edges[:: len(edges) // 400 + 1]))
    points = shapely.points(xy[(np.abs(xy) < [180 - 1e-9, 90 - 1e-9]).all(axis=1)])
    outline = shape
    if metres < 0:  # the map's frame is no boundary
        ring = edges_of([shape.exterior])
        ends = np.abs(shapely.get_coordinates(shapely.centroid(ring)))
        outline = shapely.multilinestrings(ring[(np.abs(ends - [180, 90]) > 1e-9).all(axis=1)])
    np.testing.assert_allclose(shapes.distance(points, outline, **PLANAR), abs(metres), rtol=2e-3)
    inside = shape.representative_point()
    assert metres < 0 or shapes.distance(inside, grown, **PLANAR) == 0


def test_what_is_wider_than_a_turn():
    for shape in box(-180.5, 0, 180.5, 1), LineString([(0, 0), (1e300, 1)]):
        with pytest.raises(ValueError, match=r"geometries\[1\] .* over 360 degrees"):
            shapes.length([Point(0, 0), shape], **PLANAR)
        assert np.isnan(shapes.distance(shape, Point(0, 0), errors="coerce", **PLANAR))
    twice_round = LineString([(0, 0), (360, 0), (720, 0)])
    assert shapes.length(twice_round, **PLANAR) == pytest.approx(4 * np.pi * geo.WGS84.a, rel=1e-14)


def frame(*geometries):
    return geopandas.GeoDataFrame(geometry=[*geometries], crs=4326)


ORIGIN = Point(0, 0)
CALLS = {
    "length": lambda x, **on: shapes.length(x, **on),
    "area": lambda x, **on: shapes.area(x, **on),
    "distance": lambda x, **on: shapes.distance(ORIGIN, x, **on),
    "shortest_line": lambda x, **on: shapes.shortest_line(x, x, **on),
    "densify": lambda x, **on: shapes.densify(x, 1e6, **on),
    "buffer": lambda x, **on: shapes.buffer(x, 1e5, **on),
    "ShapeIndex": lambda x, **on: shapes.ShapeIndex(x, **on),
    "nearest": lambda x, **on: shapes.ShapeIndex([ORIGIN]).nearest(x, **on),
    "within": lambda x, **on: shapes.ShapeIndex([ORIGIN]).within(x, 1, **on),
    "sjoin_nearest": lambda x, **on: shapes.sjoin_nearest(frame(*x), frame(ORIGIN), **on),
    "sjoin_within": lambda x, **on: shapes.sjoin_within(frame(ORIGIN), frame(*x), 1, **on),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    ("shape", "reading"),
    [(WIDE, "short way"), (NOTCHED, "no length"), (box(-125, 24, -66, 50), "bows")],
)
def test_one_warning_names_the_first_doubtful_row(name, shape, reading):
    given = [box(0, 0, 1, 1), None, shape, WIDE]
    with pytest.warns(UserWarning, match=rf'\[2\] .*{reading}.*"planar".*"geodesic"') as caught:
        CALLS[name](given, workers=2)
    assert [warning.filename for warning in caught] == [__file__]
    for edges in "planar", "geodesic":
        CALLS[name](given, edges=edges)
    with pytest.raises(ValueError, match="edges must be 'geodesic' or 'planar', not 'flat'"):
        CALLS[name](given, edges="flat")


@pytest.mark.parametrize("radians", [False, True])
def test_long_parallels_warn_just_where_they_move_the_area(radians):
    """pyproj measures both readings: the second from many short geodesics."""
    geod, rng, outcomes = pyproj.Geod(ellps="WGS84"), np.random.default_rng(0), set()
    for _ in range(200):
        west, south = rng.integers([-180, -80], [180, 60])
        east, north = west + rng.choice([4, 5, 10, 30, 170]), south + rng.choice([1, 5, 20])
        corners = [(west, south), (east, south), (east, north), (west, north)]
        corners[2:] = corners[2:] if rng.random() < 0.5 else [(west, north)]
        shape = Polygon(corners[:: rng.choice([1, -1])])
        as_drawn = Polygon(
            [*shapely.segmentize(LineString(corners[:2]), 0.05).coords, *corners[2:]]
        )
        if len(corners) == 4:
            as_drawn = shapely.segmentize(shape, 0.05)
        areas = [abs(geod.geometry_area_perimeter(each)[0]) for each in (as_drawn, shape)]
        with warnings.catch_warnings(action="always", record=True) as caught:
            shapes.length(
                shapely.transform(shape, np.radians) if radians else shape, radians=radians
            )
        assert bool(caught) == (east - west >= 5 and abs(areas[0] / areas[1] - 1) > 0.01), shape
        outcomes.add(bool(caught))
    assert outcomes == {False, True}


def test_a_box_across_180_warns_however_it_is_written():
    for east in 230, -130:
        with pytest.warns(UserWarning, match="along a parallel"):
            shapes.area(box(170, 40, east, 60))


def test_a_sea_round_a_pole_warns():
    north = [(lon, -60) for lon in range(180, -181, -90)]
    sea = Polygon([*((lon, -70) for lon in range(-180, 181)), *north])
    with pytest.warns(UserWarning, match="along a parallel"):
        shapes.area(sea)


@pytest.mark.parametrize("edges", ["geodesic", "planar"])
@pytest.mark.parametrize("form", [np.asarray, shapely.to_wkb])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_little_beyond_a_pole_is_the_pole(sign, form, edges):
    zones = [box(0, sign * 80, 15, sign * top) for top in (90, 90.0002, 90.001, 90.0011)]
    areas = shapes.area(form(zones), edges=edges, errors="coerce")
    assert areas[0] == areas[1] == areas[2] > 0
    with pytest.raises(ValueError, match=r"latitude .*geometries\[3\]"):
        shapes.area(form(zones), edges=edges)


def test_one_warning_for_many_batches():
    given = np.full(30_000, box(0, 0, 1, 1))
    given[[17_000, 29_000]] = WIDE
    with pytest.warns(UserWarning, match=r"geometries\[17000\]") as caught:
        found = shapes.area(shapely.to_wkb(given), workers=2)
    assert len(caught) == 1
    assert np.array_equal(found, shapes.area(given, edges="geodesic"))


def test_what_is_in_no_doubt():
    land = countries().geometry.to_numpy()
    ocean = box(-180, -90, 180, 90) - shapely.union_all(shapely.make_valid(land))
    holed = Polygon(WIDE.exterior, [box(-1, -1, 1, 1).exterior])
    plain = [box(179, 0, -179, 1), box(-180, -60, 180, 60), box(0, 60, 360, 90), box(0, 0, 180, 1)]
    plain += [box(0, 40, 10, 50)]
    with warnings.catch_warnings(action="error"):
        assert (shapes.area([*land, ocean, holed, *plain]) > 0).all()


def test_an_index_keeps_its_edges_and_a_query_may_have_others():
    index = pickle.loads(pickle.dumps(shapes.ShapeIndex([box(-125, 24, -66, 50)], **PLANAR)))
    assert index.nearest(Point(-80.19, 25.76)).distances == 0  # Miami
    across = LineString([(-170, 30), (170, 30)])
    assert index.nearest(across).distances == 0
    assert index.nearest(across, edges="geodesic").distances > 4e6
    with pytest.raises(ValueError, match="with no queries"):
        index.nearest(edges="geodesic")
    with pytest.warns(UserWarning, match="rectangle"):
        stored = pickle.dumps(shapes.ShapeIndex([WIDE]))
    with pytest.warns(UserWarning, match="the geometry is a rectangle") as caught:
        assert pickle.loads(stored).nearest(WIDE).distances == 0
    assert len(caught) == 1


def test_joins_and_expressions():
    points = frame(ORIGIN, Point(179, 0))
    assert shapes.sjoin_within(points, frame(WIDE, WIDE), 0, **PLANAR).index.tolist() == [0, 0]
    assert shapes.sjoin_within(points, frame(WIDE), 0, edges="geodesic").index.tolist() == [1]
    table = pl.DataFrame({"g": [WIDE.wkb]})
    assert table.select(shapes.area(pl.col("g"), **PLANAR)).item() == shapes.area(WIDE, **PLANAR)


@pytest.mark.parametrize("before", [{}, {"edges": "spherical"}])
def test_arrow_results_say_which_edges_they_have(before):
    column = labelled(pa.array([box(0, 0, 1, 1).wkb]), "wkb", crs="OGC:CRS84", **before)
    for edges, drawn in ("planar", {}), ("geodesic", {"edges": "karney"}):
        for function in shapes.densify, shapes.buffer:
            assert metadata_of(function(column, 1e4, edges=edges)) == {"crs": "OGC:CRS84", **drawn}
        assert metadata_of(shapes.shortest_line(column, ORIGIN, edges=edges))["edges"] == "karney"


@pytest.mark.sweep(1)
@pytest.mark.parametrize("gap", [1e-6, 0.01, 4])
def test_lines_that_are_about_equally_near_all_along(gap):
    a, b = LineString([(0, -20), (40, 20)]), LineString([(0, gap - 20), (40, gap + 20.0000001)])
    fractions = np.linspace(0, 1, 41)
    found = [nearest_by_search(on_line(a, t), b) for t in fractions]
    best = minimize_scalar(
        lambda t: nearest_by_search(on_line(a, t), b),
        bounds=np.clip(fractions[np.argmin(found)] + np.array([-0.025, 0.025]), 0, 1),
        options={"xatol": 1e-9},
    )
    assert shapes.distance(a, b, **PLANAR) == pytest.approx(min(best.fun, *found), abs=1e-6)
