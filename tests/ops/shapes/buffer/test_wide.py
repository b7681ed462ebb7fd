"""Buffers of hundreds and thousands of kilometres, on both sides of each change of method."""

import numpy as np
import pytest
import shapely

import geodesic_core as geo
from geodesic_core._ops.shapes.draw import buffer as buffer_module
from geodesic_core.shapes import buffer, distance
from tests.helpers.buffers import ALLOWED, placed
from tests.helpers.geodata import edges_of

BODIES = {
    "WGS84": geo.WGS84,
    "oblate": geo.Ellipsoid(geo.WGS84.a, 0.2),
    "prolate": geo.Ellipsoid(geo.WGS84.a, -0.2),
}


def check_against_distance(shape, size, **on):
    """Probe the boundary, as the map draws it, and points on either side of it."""
    found, rng = buffer(shape, size, **on), np.random.default_rng(0)
    assert found.is_valid
    assert not found.is_empty
    outline = shape.boundary if size < 0 else shape
    ends = shapely.get_coordinates(edges_of(shapely.get_rings(shapely.get_parts(found))))
    ends = rng.permutation(ends.reshape(-1, 2, 2))
    ends = ends[(np.abs(ends) < [180, 90]).any(axis=1).all(axis=1)][:400]  # off the map's frame
    on_it = shapely.points(np.concatenate([ends[:, 0], ends.mean(axis=1)]))
    assert np.abs(distance(on_it, outline, **on) / abs(size) - 1).max() < ALLOWED

    lon, lat = ends[:150, 0].T
    steps = rng.uniform(0, [360, 0.3 * abs(size)], (len(lat), 2)).T
    probes = shapely.points(*geo.direct(lat, lon, *steps, ellipsoid=on["ellipsoid"])[1::-1])
    reach = distance(probes, outline, **on) / abs(size)
    expected = reach < 1 if size > 0 else (reach > 1) & (distance(probes, shape, **on) == 0)
    assert (found.intersects(probes) == expected)[np.abs(reach - 1) > ALLOWED].all()


def short_of_the_pole(shape, size, degrees, body):
    """Move a shape north until its buffer comes about that near to the pole."""
    top = geo.direct(90 - degrees, 0, 180, size, ellipsoid=body).lat
    return shapely.transform(shape, lambda xy: xy + np.array([0, top - shape.bounds[3]]))


@pytest.mark.sweep(8)
@pytest.mark.parametrize("edges", ["geodesic", "planar"])
@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("name", ["horseshoe", "walk"])
@pytest.mark.parametrize("size", [3.7e5, 3e6, 4.4e6])
@pytest.mark.parametrize("degrees", [12, 1, 0.7, 0.4, 0.01])
def test_growing_towards_a_pole(degrees, size, name, body, edges):
    shape = short_of_the_pole(placed(name, 160, 0, 2), size, degrees, BODIES[body])
    check_against_distance(shape, size, ellipsoid=BODIES[body], edges=edges)


@pytest.mark.sweep(3)
@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("size", [9.4e5, 9.7e5, 4.45e6, 4.48e6])
@pytest.mark.parametrize("lat", [0, -62])
def test_both_sides_of_the_limits_on_the_distance(lat, size, body):
    check_against_distance(placed("triangle", -20, lat, 3), size, ellipsoid=BODIES[body])


@pytest.mark.sweep(3)
@pytest.mark.parametrize("edges", ["geodesic", "planar"])
@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize(("north", "size"), [(50, 3e6), (60, 1.5e6), (78, 3.7e5), (85.5, 3.7e5)])
def test_shrinking(north, size, body, edges):
    notched = [
        (120, -45),
        (190, -45),
        (260, -45),
        (260, north),
        (200, 25),
        (170, north),
        (120, north),
    ]
    on = {"ellipsoid": BODIES[body], "edges": edges}
    check_against_distance(shapely.Polygon(notched), -size, **on)


@pytest.mark.parametrize("size", [3.7e5, 3e6])
def test_what_stays_a_degree_clear_of_the_poles_takes_the_main_route(size, monkeypatch):
    monkeypatch.delattr(buffer_module, "wide_buffer")
    for shape in placed("star", 179, 0, 0.1), shapely.Point(179, 0):
        found = buffer(short_of_the_pole(shape, size, 1, geo.WGS84), size)
        assert found.bounds[3] == pytest.approx(89, abs=0.06)


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize("size", [1, 3.7e5, 3e6, 8e6])
@pytest.mark.parametrize("lon", [0, 170, 180, -179.999999, -170, 359])
@pytest.mark.parametrize("degrees", [10, 1, 0.4])
def test_a_points_vertices_are_at_the_distance(degrees, lon, size, body):
    centre = short_of_the_pole(shapely.Point(lon, 0), size, degrees, BODIES[body])
    found = buffer(centre, size, ellipsoid=BODIES[body])
    assert found.is_valid
    lons, lats = shapely.get_coordinates(found).T
    assert np.abs(lons).max() <= 180
    apart = geo.distance(lats, lons, centre.y, lon, ellipsoid=BODIES[body])
    np.testing.assert_allclose(apart, size, 1e-14, 1e-7)
    ends = shapely.get_coordinates(edges_of(shapely.get_rings(shapely.get_parts(found))))
    middles = ends.reshape(-1, 2, 2).mean(axis=1)
    middles = shapely.points(middles[np.abs(middles[:, 0]) < 180])
    np.testing.assert_allclose(distance(middles, centre, ellipsoid=BODIES[body]), size, 0.0125)


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("east", [-179.99, 180.01, -170])
def test_a_buffer_of_0_is_cut_on_its_own_edges(east, reverse):
    polygon = shapely.box(179.99, -17.01, east, -16.99, ccw=reverse)
    found = shapely.points(shapely.get_coordinates(buffer(polygon, 0, edges="geodesic")))
    assert (np.abs(shapely.get_x(found)) == 180).sum() >= 4
    assert distance(found, polygon.exterior).max() < 1e-6
