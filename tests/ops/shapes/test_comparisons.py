"""The Hausdorff and Fréchet distances."""

import numpy as np
import polars as pl
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Point

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geodata import countries
from tests.helpers.processes import extra_megabytes, needs_proc, seconds_to_interrupt
from tests.helpers.sweeps import examples

GEOD = pyproj.Geod(ellps="WGS84")
SMALL = 1e-5
PLANE = {"ellipsoid": geo.Ellipsoid(180 / np.pi / SMALL, 0)}
both = pytest.mark.parametrize("name", ["hausdorff_distance", "frechet_distance"])


def frechet_by_table(a, b):
    (lon1, lat1), (lon2, lat2) = shapely.get_coordinates(a).T, shapely.get_coordinates(b).T
    links = GEOD.inv(*np.broadcast_arrays(lon1[:, None], lat1[:, None], lon2, lat2))[2]
    costs = np.full((len(lon1) + 1, len(lon2) + 1), np.inf)
    costs[0, 0] = 0
    for i, j in np.ndindex(links.shape):
        costs[i + 1, j + 1] = max(links[i, j], min(costs[i, j], costs[i, j + 1], costs[i + 1, j]))
    return costs[-1, -1]


def hausdorff_by_every_vertex(a, b, **on):
    def from_one(x, y):
        edges = y.boundary if shapely.get_dimensions(y) == 2 else y
        return shapes.distance(shapely.points(shapely.get_coordinates(x)), edges, **on).max()

    return max(from_one(a, b), from_one(b, a))


@both
def test_they_are_shapelys_in_a_plane(name):
    given = shapely.from_wkt(
        [
            "POINT (8 3)",
            "MULTIPOINT ((0 0), (0 10), (10 0), (10 10), (5 5))",
            "LINESTRING (0 0, 5 0, 5 0, 0 1, 5 1)",
            "LINESTRING Z (0 9 1, 1 0 2, 2 0 3)",
            "MULTILINESTRING ((0 0, 5 0), (0 1, 5 1))",
            "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (2 2, 3 2, 3 3, 2 2))",
            "POINT EMPTY",
            None,
        ]
    )
    small = shapely.transform(given, lambda xy: xy * SMALL)
    found = getattr(shapes, name)(small[:, None], small, **PLANE)
    expected = getattr(shapely, name)(given[:, None], given)
    if name == "frechet_distance":  # older GEOS leaves out the first link, and takes no lone point
        starts = shapely.points([shapely.get_coordinates(x)[0] for x in given[:6]])
        expected[:6, :6] = np.maximum(expected[:6, :6], shapely.distance(starts[:, None], starts))
    np.testing.assert_allclose(found, expected, 0, 1e-7)


@st.composite
def two_tracks(draw):
    """The second follows the first, or has nothing to do with it."""
    rng = np.random.default_rng(draw(st.integers(0, 1 << 30)))
    size, start = 10 ** draw(st.floats(-5, 1)), rng.uniform([-180, -90], [180, 90])
    a, b = (start + rng.normal(0, size, (draw(st.integers(2, 70)), 2)).cumsum(0) for _ in range(2))
    if draw(st.booleans()):
        b = a[np.sort(rng.integers(0, len(a), len(b)))] + rng.normal(0, size / 10, b.shape)
    b = b * [1, draw(st.sampled_from([1, 1, 1, -1]))] + [
        draw(st.sampled_from([0, 0, 0, 9, 180])),
        0,
    ]
    return [LineString(np.clip(xy, [-999, -90], [999, 90])) for xy in (a, b)]


@examples(200)
@given(two_tracks())
def test_against_every_pair(tracks):
    a, b = tracks
    assert shapes.frechet_distance([a, b], [b, a]) == pytest.approx(
        [frechet_by_table(a, b)] * 2, abs=3e-8
    )
    for edges in "geodesic", "planar":
        expected = hausdorff_by_every_vertex(a, b, edges=edges)
        assert shapes.hausdorff_distance([a, b], [b, a], edges=edges) == pytest.approx(
            [expected] * 2, abs=1e-7
        )


def test_countries_and_clouds_of_points():
    land = countries().geometry.to_numpy()[:24]
    found = shapes.hausdorff_distance(land[1:], land[:-1], workers=2)
    np.testing.assert_allclose(
        found, [*map(hausdorff_by_every_vertex, land[1:], land[:-1])], 0, 1e-7
    )
    a, b = shapely.multipoints(np.random.default_rng(0).uniform(0, 1, (2, 500, 2)))
    table = geo.cdist(*shapely.get_coordinates(a).T[::-1], *shapely.get_coordinates(b).T[::-1])
    assert shapes.hausdorff_distance(a, b) == pytest.approx(
        max(table.min(0).max(), table.min(1).max()), abs=1e-8
    )


@both
def test_containers_and_options(name):
    function, line = getattr(shapes, name), LineString([(0, 0), (1, 0)])
    table = pl.DataFrame({"g": [line.wkb, None, Point(0, 91).wkb, Point(0, 0).wkb]})
    found = table.select(function(pl.col("g"), line, unit="km", errors="coerce").round(3))
    assert found.to_series().to_list() == [0, None, None, 111.319]
    with pytest.raises(ValueError, match=r"latitude .* of a\[2\]"):
        function(table["g"], line)


CLOUDS = """import shapely
a, b = shapely.linestrings(np.random.default_rng(0).normal(0, 1e-3, (2, {}, 2)))"""


@needs_proc
@both
def test_memory_is_linear(name):
    setup = CLOUDS.format(8000) + f"; geo.shapes.{name}(a.centroid, b.centroid)"
    assert extra_megabytes(setup, f"geo.shapes.{name}(a, b)") < 20


@needs_proc
def test_ctrl_c_stops_a_long_comparison():
    assert seconds_to_interrupt(CLOUDS.format(10**5), "geo.shapes.frechet_distance(a, b)") < 1
    far = CLOUDS.format(10**5) + "; b = shapely.transform(b, lambda xy: xy + [180, 0])"
    assert seconds_to_interrupt(far, "geo.shapes.hausdorff_distance([a] * 99, b)") < 1
