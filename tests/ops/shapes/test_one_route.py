"""A geometry gives the same result alone, in any company, and whichever way it is read."""

import numpy as np
import pyproj
import pytest
import shapely
from shapely import GeometryCollection, LinearRing, LineString, MultiPoint, Point, box

from geodesic_core import shapes
from tests.helpers.geodata import countries
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import run_python
from tests.helpers.wkb import SAMPLES

GEOD = pyproj.Geod(ellps="WGS84")
HERE = LineString([(49, 0), (50, 1)])
JOBS = {
    "length": shapes.length,
    "area": shapes.area,
    "distance": lambda given, **options: shapes.distance(given, HERE, **options),
    "shortest_line": lambda given, **options: shapes.shortest_line(given, HERE, **options),
    "densify": lambda given, **options: shapes.densify(given, 3e5, **options),
    "buffer": lambda given, **options: shapes.buffer(given, 2e4, 4, **options),
    "shrink": lambda given, **options: shapes.buffer(given, -2e4, 4, **options),
}


def plain(results):
    """As a list that compares by bits."""
    return [
        each.wkb
        if isinstance(each, shapely.Geometry)
        else each.hex()
        if isinstance(each, float)
        else each
        for each in results
    ]


@pytest.mark.sweep(4)
@pytest.mark.parametrize("job", JOBS)
def test_alone_in_a_list_as_wkb_and_in_many_batches(job):
    flat = SAMPLES[~shapely.has_z(SAMPLES)]
    some, run = np.append(flat, countries().geometry.to_numpy()[:25]), JOBS[job]
    alone = plain(run(each) for each in some)
    assert plain(run([each])[0] for each in some) == alone
    assert plain(run(shapely.to_wkb(some))) == alone
    copies = 2 if job in ("buffer", "shrink") else 30  # which passes the vertices of a batch
    for workers in 1, 2:
        assert plain(run(np.tile(some, copies), workers=workers)) == alone * copies


@pytest.mark.parametrize("vertices", [900, 1100])  # read by way of WKB, and by accessors
def test_parts_and_holes_on_both_sides_of_the_readers_choice(vertices):
    disc = Point(0, 0).buffer(2, quad_segs=vertices // 4)
    holed = shapely.Polygon(disc.exterior, [box(0, 0, 1, 1).exterior])
    expected = (
        abs(GEOD.geometry_area_perimeter(disc)[0])
        - GEOD.geometry_area_perimeter(box(0, 0, 1, 1))[0]
    )
    several = shapely.MultiPolygon([holed])
    unknown = shapely.multipoints([Point(0, 0), Point(np.nan, np.nan)])
    for given in holed, several, GeometryCollection([Point(), several, HERE, unknown]):
        assert shapes.area([None, given, HERE]).tolist()[1:] == [
            pytest.approx(expected, rel=1e-11),
            0,
        ]


def test_rings_stay_rings_at_any_depth():
    ring = LinearRing([(0, 0), (1, 0), (1, 1)])
    given = shapely.set_srid(GeometryCollection([HERE, GeometryCollection([ring])]), 4326)
    dense = shapes.densify(given, 5e4)
    assert shapely.get_srid(dense) == 4326
    assert [dense.geoms[0].geom_type, dense.geoms[1].geoms[0].geom_type] == [
        "LineString",
        "LinearRing",
    ]
    assert dense.geoms[1].geoms[0].equals_exact(shapes.densify(ring, 5e4), 0)


def test_densify_keeps_vertices_in_radians_and_cuts_a_part_among_others():
    lines = shapely.MultiLineString(
        [[(0.1, 0.2), (0.3, 0.7)], [(3.1, 0), (-3.1, 0)], [(1, 1), (1, 1.1)]]
    )
    dense = shapes.densify(lines, 1e5, radians=True)
    assert len(dense.geoms) == 4
    assert [dense.geoms[0].coords[end] for end in (0, -1)] == [(0.1, 0.2), (0.3, 0.7)]
    assert shapes.length(dense, radians=True) == pytest.approx(shapes.length(lines, radians=True))


def test_wkb_is_densified_and_linked_without_shapely():
    code = f"""
        import sys
        sys.modules["shapely"] = None
        from geodesic_core import shapes
        line, point = {HERE.wkb!r}, {Point(0, 0).wkb!r}
        print(shapes.densify([line], 1e5)[0].hex(), shapes.shortest_line(line, point).hex())
    """
    dense, link = map(shapely.from_wkb, run_python(code).stdout.split())
    np.testing.assert_allclose(dense.coords[1], GEOD.npts(49, 0, 50, 1, 1)[0], 0, 1e-12)
    assert link == LineString([(49, 0), (0, 0)])


def test_the_first_invalid_row_of_either_argument_is_named():
    a, b = np.full(30_000, MultiPoint([(0, 0)])), np.full(30_000, Point(1, 1))
    a[9000], b[8999] = Point(0, 91), Point(0, 92)
    for workers in 1, 3:
        with pytest.raises(ValueError, match=r"b\[8999\] is 92"):
            shapes.distance(a, b, workers=workers)


@needs_proc
@pytest.mark.parametrize(
    "call", ["densify(shapely.box(0, 40, 10, 50), 5e-5)", "densify([line] * 10**5, 0.1)"]
)
def test_too_many_points_are_refused_before_they_are_made(call):
    setup = "import shapely, pytest; line = shapely.LineString([(0, 0), (1, 1)]); geo.shapes"
    statement = f"with pytest.raises(MemoryError, match='GB.*Raise max_spacing'): geo.shapes.{call}"
    assert extra_megabytes(setup, statement) < 50


@pytest.mark.parametrize("in_a_collection", [False, True])
def test_a_ring_that_the_map_opens_comes_back_as_a_line(in_a_collection):
    ring = LinearRing([(-180, 80), (-60, 80), (60, 80)])
    found = shapes.densify(GeometryCollection([ring]) if in_a_collection else ring, 1e7)
    expected = LineString([(-180, 80), (-60, 80), (60, 80), (180, 80)])
    assert shapely.get_parts(found).tolist() == [expected]
