"""Results in float32, an index of any shape, and rings along the last axis."""

import pickle

import numpy as np
import pytest
import shapely
import xarray as xr
from geographiclib.geodesic import Geodesic

import geodesic_core as geo
from tests.helpers import sweeps
from tests.helpers.pairs import pairs
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import same_bits

ONE_DISTANCE = {
    "distance": geo.distance,
    "haversine": geo.spherical.haversine,
    "law_of_cosines": geo.spherical.law_of_cosines,
    "spherical.vincenty": geo.spherical.vincenty,
    "rhumb.distance": geo.rhumb.distance,
    "leg_lengths": lambda a, b, c, d, **out: geo.leg_lengths(a, b, **out),
    "cdist": lambda a, b, c, d, **out: geo.cdist(a[:30], b[:30], c, d, **out),
    "pdist": lambda a, b, c, d, **out: geo.pdist(a[:300], b[:300], **out),
    "shapes.distance": lambda a, b, c, d, **out: geo.shapes.distance(
        shapely.points(b, a), shapely.points(d, c), **out
    ),
}


@pytest.mark.parametrize("name", ONE_DISTANCE)
@pytest.mark.parametrize("n", [1, 3, 5000])
@pytest.mark.parametrize("layout", ["plain", "strided", "swapped"])
def test_float32_is_the_exact_result_rounded_once(name, n, layout):
    function, rows = ONE_DISTANCE[name], pairs("random", n)
    expected = function(*rows).astype("f4")
    out = np.zeros((*expected.shape, 2), ">f4" if layout == "swapped" else "f4")[..., 0]
    out = out.copy() if layout == "plain" else out
    assert function(*rows, out=out) is out
    assert np.array_equal(out, expected)


def test_float32_may_replace_an_argument():
    lat, lon = np.float32(pairs("random", 6000)[:2])
    expected = geo.distance(lat, lon, 1, 2).astype("f4")
    assert np.array_equal(geo.distance(lat, lon, 1, 2, out=lat), expected)


def test_the_parts_of_a_longer_result_stay_float64():
    with pytest.raises(TypeError, match=r"out\[0\] must be a writable float64 buffer"):
        geo.inverse([1, 2], 0, 0, 0, out=tuple(np.empty((3, 2), "f4")))


@needs_proc
@pytest.mark.sweep
@pytest.mark.parametrize(
    ("call", "shape"), [("cdist(x, x, x, x", "n, n"), ("pdist(x, x", "n * (n - 1) // 2")]
)
def test_a_float32_matrix_has_no_float64_copy(call, shape):
    setup = (
        f"n = {sweeps.size(4000, 20000)}; x = np.linspace(0, 9, n); out = np.ones(({shape}), 'f4')"
    )
    assert extra_megabytes(setup, f"geo.{call}, out=out)") < 8


def test_a_float32_matrix_in_a_file(tmp_path):
    rows = pairs("random", 400)
    geo.cdist(*rows, out=np.lib.format.open_memmap(tmp_path / "d.npy", "w+", "f4", (400, 400)))
    assert np.array_equal(np.load(tmp_path / "d.npy"), geo.cdist(*rows).astype("f4"))


def curved_grid():
    """Return the centres of 6 x 7 cells across the antimeridian, of which one is missing."""
    y, x = np.mgrid[:6, :7]
    lat, lon = 80 + y + 0.1 * x, 177 + x - 0.2 * y
    lat[2, 3] = np.nan
    return lat, lon


@pytest.mark.parametrize("order", ["C", "F"])
def test_an_index_numbers_its_points_in_c_order(order):
    lat, lon = (np.array(values, order=order) for values in curved_grid())
    index, queries = geo.PointIndex(lat, lon), pairs("random", 50)[:2]
    distances = geo.distance(queries[0][:, None], queries[1][:, None], lat.ravel(), lon.ravel())
    assert len(index) == 42
    assert np.array_equal(index.nearest(*queries).indices, np.nanargmin(distances, axis=1))


def test_with_no_query_results_take_the_shape_of_the_index():
    lat, lon = curved_grid()
    flat, radius = geo.PointIndex(lat.ravel(), lon.ravel()), 1e5 + 1e4 * np.arange(7)
    for index in geo.PointIndex(lat, lon), pickle.loads(pickle.dumps(geo.PointIndex(lat, lon))):
        assert np.array_equal(index.nearest(), np.reshape(flat.nearest(), (2, 6, 7)))
        assert np.array_equal(index.nearest(k=3), np.reshape(flat.nearest(k=3), (2, 6, 7, 3)))
        counts = flat.count(radius=np.tile(radius, 6)).reshape(6, 7)
        assert np.array_equal(index.count(radius=radius), counts)
        assert np.array_equal(index.within(radius=2e5), flat.within(radius=2e5))


def test_an_index_of_two_axes_or_of_none():
    index = geo.PointIndex(np.arange(3)[:, None], np.arange(4))
    assert index.nearest(2.1, 0.9).indices == 9
    assert geo.PointIndex(1, 2).nearest().indices.shape == (1,)
    assert geo.PointIndex(np.zeros((2, 0)), 0).nearest().indices.shape == (2, 0)


@pytest.mark.parametrize("function", [geo.PointIndex, geo.polygon_area])
def test_errors_give_the_index_in_the_arguments_own_shape(function):
    with pytest.raises(ValueError, match=r"lat\[1, 0\] is 95"):
        function([[1], [95]], np.zeros((3, 2, 4)))
    huge = np.broadcast_to(0.0, (10**6, 10**6, 4))
    with pytest.raises(MemoryError, match="would take"):
        function(huge, huge)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    "shape", [(3, 0), (3, 1), (3, 2), (0, 4), (1, 4), (70, 90, 3), (9000, 5), (3, 9000), (2, 16385)]
)
def test_each_ring_has_the_area_that_it_has_alone(shape, signed):
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform(-90, 90, shape).round(), rng.uniform(-180, 180, shape)
    lat.flat[5:6] = np.nan
    expected = [geo.polygon_area(lat[i], lon[i], signed) for i in np.ndindex(shape[:-1])]
    found = geo.polygon_area(lat, np.asfortranarray(lon), signed, workers=2)
    assert same_bits(found, np.reshape(expected, shape[:-1]))


def test_the_cells_of_a_world_grid_agree_with_geographiclib():
    lat = np.clip(np.arange(90, -91, -30)[:, None, None] + np.array([-15, -15, 15, 15]), -90, 90)
    lon = np.arange(0, 360, 45)[:, None] + np.array([0, 45, 45, 0])
    found = geo.polygon_area(lat, lon, signed=True)
    for (i, j), area in np.ndenumerate(found):
        ring = Geodesic.WGS84.Polygon()
        for vertex in zip(lat[i, 0].tolist(), lon[j].tolist(), strict=True):
            ring.AddPoint(*vertex)
        assert area == pytest.approx(ring.Compute()[2], abs=0.4)


def test_masked_and_coerced_corners_mask_their_rings():
    lat = np.ma.masked_equal([[0, 0, 1], [0, -999, 1], [0, 95, 1]], -999)
    areas = geo.polygon_area(lat, [0, 1, 1], errors="coerce")
    assert areas.mask.tolist() == [False, True, True]
    assert areas[0] == geo.polygon_area([0, 0, 1], [0, 1, 1])


@pytest.mark.parametrize("chunks", [None, {"y": 2}])
def test_bounds_from_a_netcdf_file_keep_their_labels(tmp_path, chunks):
    lat, lon = (values[..., None] for values in curved_grid())
    lat, lon = np.float32(np.add(lat, [0, 0, 1, 1])), np.float32(np.add(lon, [0, 1, 1, 0]))
    dims, coords = ("y", "x", "corner"), {"y": ("y", np.arange(6), {"axis": "Y"})}
    bounds = {"lat": (dims, lat, {"units": "degrees_north"}), "lon": (dims, lon)}
    xr.Dataset(bounds, coords).to_netcdf(tmp_path / "grid.nc")
    with xr.open_dataset(tmp_path / "grid.nc", chunks=chunks) as grid:
        areas = geo.polygon_area(grid.lat, grid.lon)
    xr.testing.assert_identical(areas, xr.DataArray(geo.polygon_area(lat, lon), coords, dims[:2]))


def test_labelled_rings_broadcast_by_name_and_keep_their_corners_last():
    lat = xr.DataArray([[0, 0, 1, 1], [60, 60, 61, 61]], dims=("y", "corner"))
    lon = xr.DataArray([[0, 1, 1, 0], [5, 7, 7, 5], [179, -178, -178, 179]], dims=("x", "corner"))
    expected = geo.polygon_area(lat.values[:, None], lon.values)
    xr.testing.assert_identical(geo.polygon_area(lat, lon), xr.DataArray(expected, dims=("y", "x")))
    with pytest.raises(ValueError, match="last dimension, which must be the same"):
        geo.polygon_area(lat, lon.T)


def test_an_index_and_its_queries_broadcast_by_name():
    grid = xr.Dataset(
        {"sea": (("lon", "lat"), np.eye(3) == 0)}, {"lat": [0, 1, 2], "lon": [5, 7, 9]}
    )
    index = geo.PointIndex(grid.lat, grid.lon)
    assert np.array_equal(index.nearest(grid.lat, grid.lon).indices, np.arange(9).reshape(3, 3))
    assert geo.PointIndex(grid.lat.where(grid.sea), grid.lon).nearest(0, 5).indices == 3
    radius = xr.DataArray([1.2e5, 0, 0], {"lat": grid.lat})
    assert index.count(grid.lat, grid.lon, radius).tolist() == [[2] * 3, [1] * 3, [1] * 3]
    with pytest.raises(TypeError, match="no names of dimensions"):
        index.count(radius=radius)
    with pytest.raises(ValueError, match="align"):
        index.count(grid.lat, grid.lon, radius.assign_coords(lat=[2, 1, 0]))
