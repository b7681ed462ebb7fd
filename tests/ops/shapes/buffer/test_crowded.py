"""Buffers of gridded, jittery and intricate shapes, which crowd their own curves."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Point, Polygon, box

from geodesic_core.shapes import buffer
from tests.helpers import sweeps
from tests.helpers.buffers import PLACES, check, check_in_the_plane, on_the_globe, scaled, star
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.sweeps import examples

CELLS = st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=2, max_size=14)


@examples(60)
@given(CELLS, st.sampled_from([0.001, 2.5, 5, 10, 35, 400]), st.sampled_from(PLACES))
def test_a_line_on_a_grid(cells, size, place):
    check_in_the_plane(scaled(LineString(cells), 10), size, *place)


@examples(60)
@given(CELLS, st.sampled_from([-10, -5, -4, -0.001, 0.001, 5, 10, 400]), st.sampled_from(PLACES))
def test_cells_of_a_grid(cells, size, place):
    flat = shapely.union_all([box(x, y, x + 1, y + 1) for x, y in cells])
    check_in_the_plane(scaled(flat, 10), size, *place)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("size", [0.3, 10, 300])
def test_a_parked_receiver(size, place):
    flat = LineString(np.random.default_rng(0).normal(0, 3, (60, 2)))
    check_in_the_plane(flat, size, *place)


@needs_proc
def test_a_long_stop_takes_little_memory():
    setup = "import shapely; xy = np.random.default_rng(0).normal(60, 3e-5, (1000, 2))"
    assert extra_megabytes(setup, "geo.shapes.buffer(shapely.LineString(xy), 10)") < 100


@pytest.mark.sweep(4)
@pytest.mark.parametrize("size", [19.9, 20.1, 50])
@pytest.mark.parametrize("stretch", [1, 1.05, 3])
def test_either_side_of_where_a_ring_has_no_inside_left(size, stretch):
    oval = scaled(Point(0, 0).buffer(20), [1, stretch])
    check_in_the_plane(oval, -size, 11, 48)
    check_in_the_plane(LineString(oval.exterior), size, 11, 48)
    middle, shape = on_the_globe([Point(0, 0), oval], 11, 48)
    assert buffer(shape, -size).contains(middle) == (size < 20)
    assert buffer(shape.exterior, size).contains(middle) == (size > 20)


@pytest.mark.parametrize("size", [-26, -30, -45])
@pytest.mark.parametrize("join_style", ["round", "mitre", "bevel"])
def test_a_curve_that_turns_inside_out_leaves_nothing(size, join_style):
    triangle = Polygon([(-50, -25), (50, -25), (0, 50)])  # its inradius is 26.8
    found = buffer(on_the_globe(triangle, 11, 48), size, join_style=join_style)
    assert found.is_empty == (size < -26.8)


@pytest.mark.sweep(2)
@pytest.mark.parametrize("size", [-3e3, -100, 100, 3e3, 3e4])
def test_an_intricate_ring_loses_only_the_dents_that_do_not_matter(size):
    check(shapely.transform(star(400, 5), lambda xy: xy * 0.05 + (11, 48)), size, samples=60)


def test_tiny_edges_leave_no_hairline_hole():
    line = LineString(
        [
            (9.7, 49.7),
            (9.6999998, 49.7000001),
            (9.7000002, 49.7000001),
            (9.8999998, 49.9),
            (9.7, 49.7),
        ]
    )
    assert not check(line, 50_000).interiors


@pytest.mark.sweep
@pytest.mark.parametrize("laps", [1, 2])
def test_a_line_round_a_small_triangle_keeps_its_hole(laps):
    rng, n = np.random.default_rng(0), sweeps.size(200, 2000)
    corners = rng.normal(0, 2e-5, (n, 3, 2)) + rng.uniform((100, -20), (179, 20), (n, 1, 2))
    again = [corners, corners[:, :1], (corners[:, :1] + corners[:, 1:2]) / 2] if laps > 1 else []
    lines = shapely.linestrings(np.concatenate([corners, *again, corners[:, :1]], axis=1))
    middles = shapely.points(corners.mean(axis=1))
    outside = shapely.distance(lines, middles) > 1e-6  # which is over 10 cm
    assert outside.sum() > 0.75 * n
    assert not shapely.contains(buffer(lines, 0.08), middles)[outside].any()
