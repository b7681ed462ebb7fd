"""Shapes on the coordinates that users type: the poles, the equator, the antimeridian, and
longitudes half a turn apart. Every function must read each of them in the same way."""

import itertools
import random

import numpy as np
import pyproj
import pytest
import shapely
from shapely import LineString, MultiPoint, Point, Polygon, box

import geodesic_core as geo
from geodesic_core import shapes
from geodesic_core.shapes import ShapeIndex, area, buffer, densify, distance, length
from tests.helpers import sweeps
from tests.helpers.geodata import edges_of
from tests.helpers.shape_calls import CALLS, every_name

WORLD = box(-180, -90, 180, 90)
ROUND_A_CAP = LineString(box(-180, -90, 180, -60).exterior)
# -0.1 and 179.9, and 76.1 and 256.1, are 180 apart only after rounding.
LONS = [-180, -179.9, -90, -0.1, 0, 0.1, 76.1, 90, 170, 179.9, 180, 256.1, 360]
LATS = [-90, -70, -35, 0, 35, 80, 90]
BODIES = {
    "WGS84": geo.WGS84,
    "sphere": geo.SPHERE,
    "Mars": geo.Ellipsoid.named("Mars"),
    "oblate": geo.Ellipsoid(6e6, 0.1),
    "prolate": geo.Ellipsoid(6e6, -0.1),
}

both_kinds = pytest.mark.parametrize("edges", ["geodesic", "planar"])

# Points spread evenly by area, along a spiral.
N = 1500
PROBES = np.column_stack(
    [
        (np.arange(N) * 137.50776405 + 0.37) % 360 - 180,
        np.degrees(np.arcsin((np.arange(N) + 0.5) / N * 2 - 1)),
    ]
)


def lattice(triangles, boxes, seed):
    """A seeded sample of triangles and boxes, and every cap."""
    rng, found = random.Random(seed), []
    while len(found) < triangles:
        polygon = Polygon(rng.sample([*itertools.product(LONS, LATS)], 3))
        if polygon.area > 1 and np.ptp(polygon.bounds[::2]) <= 360:
            found.append(polygon)
    while len(found) < triangles + boxes:
        (west, east), (south, north) = rng.sample(LONS, 2), sorted(rng.sample(LATS, 2))
        if abs(east - west) <= 360:
            found.append(box(west, south, east, north))
    for lat, (start, count) in itertools.product(
        [-70, 80], [(-180, 4), (-180, 5), (0, 5), (0.1, 4)]
    ):
        found.append(Polygon([(start + 90 * i, lat) for i in range(count)]))
    return found


def has_one_reading(polygon):
    """Whether pyproj reads it as we do: it has no rule for edges that run as drawn, or for ties."""
    lon, lat = shapely.get_coordinates(polygon).T
    off_the_poles = lon[np.abs(lat) < 90]
    flattened = np.all(np.abs((off_the_poles - off_the_poles[:1] + 90) % 180 - 90) < 1e-9)
    turn = np.abs((np.diff(lon) + 180) % 360 - 180)
    opposite = lat[1:] == -lat[:-1]
    return not flattened and not (opposite & ((turn > 135) | (np.abs(lat[1:]) == 90))).any()


def check_every_function(polygon, body, edges, with_buffer=True):
    on, geod = {"ellipsoid": body, "edges": edges}, pyproj.Geod(a=body.a, f=body.f)
    whole, own = area(WORLD, **on), area(polygon, **on)
    close = {"abs": 1e-11 * whole}
    mirrored = shapely.transform(polygon, lambda xy: xy * [1, -1])
    assert area([polygon.reverse(), mirrored] * 3, **on) == pytest.approx([own] * 6, **close)
    assert length([polygon.reverse(), mirrored], **on) == pytest.approx([length(polygon, **on)] * 2)
    is_planar = edges == "planar"
    if has_one_reading(polygon) and not is_planar:
        lon, lat = shapely.get_coordinates(polygon).T  # it miscounts laps from a longitude of 360
        smaller = abs(geod.polygon_area_perimeter(np.where(lon > 180, lon - 360, lon), lat)[0])
        # pyproj's series lose digits as the flattening grows.
        assert min(own, whole - own) == pytest.approx(smaller, abs=1e-8 * whole)

    probes = PROBES if abs(body.f) < 0.01 else PROBES[::11]  # the general solver is slow
    points, few = shapely.points(probes), slice(None, None, 7)
    apart = distance(points, polygon, **on)
    inside = apart == 0
    if is_planar:
        drawn = [
            shapely.intersects_xy(polygon, probes[:, 0] + lap, probes[:, 1]) for lap in (0, 360)
        ]
        assert np.array_equal(inside, drawn[0] | drawn[1])
    for shape, xy in (polygon.reverse(), probes[few]), (mirrored, probes[few] * [1, -1]):
        np.testing.assert_allclose(distance(shapely.points(xy), shape, **on), apart[few], 0, 1e-6)
    assert np.array_equal(ShapeIndex([polygon], **on).nearest(points[few]).distances, apart[few])
    assert ShapeIndex(points, **on).within(polygon, 0).columns.tolist() == [*np.flatnonzero(inside)]

    spacing = body.a / 32
    dense = densify(polygon, spacing, **on)
    rings = shapely.get_rings(shapely.get_parts(dense))
    assert length(edges_of(rings), **on).max() <= spacing * (1 + 1e-12)
    assert np.abs(dense.bounds[::2]).max() <= 180
    differ = shapely.contains_xy(dense, *probes.T) != inside
    assert (distance(points[differ], shapely.multilinestrings(rings), **on) < spacing / 4).all()
    if own > 1e-9 * whole:
        assert dense.is_valid
    if polygon.is_valid if is_planar else not crosses_itself(polygon):
        assert inside.mean() == pytest.approx(own / whole, abs=0.5 / len(probes) ** 0.5)
        # The edges of a dense ring are geodesics, even where the ring ran along a parallel.
        exact = is_planar or has_one_reading(polygon)
        assert area(dense, **on) == pytest.approx(own, abs=(1e-11 if exact else 1e-4) * whole)

    if with_buffer:
        size = body.a / 4
        grown = buffer(polygon, size, 4, **on)
        assert grown.is_valid
        assert WORLD.covers(grown)
        clear = np.abs(apart / size - 1) > 0.03
        assert np.array_equal(shapely.contains_xy(grown, *probes.T)[clear], apart[clear] < size)


def crosses_itself(polygon):
    """A box can: one of its long edges may pass over a pole, or bulge across the other."""
    lon, lat = shapely.get_coordinates(polygon).T
    ends = np.array([lat[:-1], lon[:-1], lat[1:], lon[1:]])
    if len(lon) != 5 or not has_one_reading(polygon):
        return False
    crossings = geo.intersection(*ends[:, :2], *ends[:, 2:])
    return bool((np.abs(crossings.fraction1 - 0.5) < 0.499).any())


@pytest.mark.sweep(24)
@pytest.mark.parametrize("polygon", lattice(110, 60, 0), ids=str)
@both_kinds
def test_on_the_earth(polygon, edges):
    check_every_function(polygon, geo.WGS84, edges, with_buffer=False)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("polygon", lattice(12, 8, 1)[:22], ids=str)
@both_kinds
def test_buffers_on_the_earth(polygon, edges):
    check_every_function(polygon, geo.WGS84, edges)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("name", [*BODIES][1:])
@pytest.mark.parametrize("row", range(10))
@both_kinds
def test_on_other_bodies(name, row, edges):
    with_buffer = sweeps.is_whole and row % 4 == 1
    check_every_function(lattice(5, 3, name)[row], BODIES[name], edges, with_buffer)


def lattice_lines(count):
    """Return a seeded sample of lines, most of which meet a pole."""
    rng, corners = random.Random(0), [*itertools.product(LONS[:-2], [*LATS, -90, 90])]
    return [LineString(rng.sample(corners, 2 + i % 3)) for i in range(count)]


@pytest.mark.sweep(40)
@pytest.mark.parametrize(
    ("line", "edges"),
    [*itertools.product(lattice_lines(60), ["geodesic", "planar"]), (ROUND_A_CAP, "planar")],
    ids=str,
)
def test_along_a_line(line, edges):
    on, shares = {"edges": edges}, np.array([0, 0.13, 0.5, 0.77, 1])
    whole = length(line, **on)
    points = shapes.line_interpolate_point(line, shares, True, **on)
    assert distance(points, line, **on).max() <= 1e-6
    along = shapes.line_locate_point(line, points, **on)
    assert (along <= shares * whole + 1e-6).all()  # the earliest, where the line comes back
    assert distance(shapes.line_interpolate_point(line, along, **on), points).max() <= 1e-6

    if edges == "planar" or has_one_reading(line):
        starts, stops = np.triu_indices(len(shares), 1)
        pieces = shapes.substring(line, shares[starts], shares[stops], True, **on)
        expected = whole * (shares[stops] - shares[starts])
        np.testing.assert_allclose(length(pieces, **on), expected, 0, 1e-5)
        middles = shapes.line_interpolate_point(pieces, 0.4, True, **on)
        own = shapes.line_interpolate_point(line, whole * shares[starts] + 0.4 * expected, **on)
        assert distance(middles, own).max() <= 1e-5
    same = shapes.substring(line, 0, 1, True, **on)
    assert distance(points, same, **on).max() <= 1e-6
    assert shapes.hausdorff_distance(line, same, **on) <= 1e-6

    lon, lat = shapely.get_coordinates(line).T
    farthest = geo.distance(lat, lon, 35, 76.1).max()
    for compare in shapes.frechet_distance, shapes.hausdorff_distance:
        assert compare(line, Point(76.1, 35), **on) == pytest.approx(farthest, abs=1e-6)


@pytest.mark.sweep(28)
@every_name
@pytest.mark.parametrize("polygon", lattice(4, 2, 2)[:8], ids=str)
@both_kinds
def test_every_name_reads_the_next_turn_alike(name, polygon, edges):
    moved = shapely.transform(polygon, lambda xy: xy - [360, 0])
    found, expected = (CALLS[name](x, Point(31, 17), edges=edges) for x in (moved, polygon))
    np.testing.assert_allclose(found, expected, 0, 600 if name == "buffer" else 1e-3)  # 0.2%


@pytest.mark.sweep(3)
@pytest.mark.parametrize("name", BODIES)
@both_kinds
def test_the_index_is_brute_force_for_every_k_and_radius(name, edges):
    on, rng = {"ellipsoid": BODIES[name], "edges": edges}, random.Random(name)
    corners = [*itertools.product(LONS, LATS)]
    some = [*lattice(3, 3, name)[:8], *map(Point, rng.sample(corners, 4)), None]
    some += [kind(rng.sample(corners, 2)) for kind in (LineString, LineString, MultiPoint)]
    some = [x for x in some if edges == "geodesic" or not np.ptp(shapely.bounds(x)[::2]) > 360]
    some = np.array(some, object)[:: 1 if abs(BODIES[name].f) < 0.01 else 2]
    table = distance(some[:, None], some, **on)
    np.testing.assert_allclose(table, table.T, 0, 1e-6)
    for rows in slice(4, 5), slice(None) if name == "WGS84" else slice(3, 7):
        index, own = ShapeIndex(some[rows], **on), table[:, rows]
        ranked = np.sort(np.where(np.isnan(own), np.inf, own))
        ranked = np.pad(ranked, [(0, 0), (0, 2)], constant_values=np.inf)
        for k in range(1, len(index) + 3):
            assert np.array_equal(index.nearest(some, k).distances.reshape(-1, k), ranked[:, :k])
        for radius in 0, *np.nanquantile(own, [0.5, 0.8], method="nearest"), 3e7, 1e300, np.inf:
            found = index.within(some, radius)
            assert sorted(zip(*found[:2], strict=True)) == [
                *zip(*np.nonzero(own <= radius), strict=True)
            ]


@pytest.mark.parametrize("name", BODIES)
def test_a_route_finds_its_own_points(name):
    rng, corners = random.Random(name), [*itertools.product(LATS, LONS)]
    ties = [[(0, 0), (0, 180)], [(35, 0), (-35, 180)], [(0, 179.9), (0, 0)], [(90, 0), (-90, 90)]]
    for ends in ties + [rng.sample(corners, 2) for _ in range(40)]:
        route = geo.Route(*np.transpose(ends), ellipsoid=BODIES[name])
        assert route.length == geo.distance(*ends[0], *ends[1], ellipsoid=BODIES[name])
        along = np.linspace(0, route.length, 7)
        found = route.locate(*route.at(along)[:2])
        np.testing.assert_allclose(found[:2], [along, 0 * along], 0, 1e-6)
