"""cdist and pdist."""

import numpy as np
import pyproj
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

import geodesic_core as geo
from tests.helpers.pairs import mixed
from tests.helpers.support import NM, same_bits


def hard_points(n):
    """Points among which are antipodes, near neighbours, poles, a huge longitude and a NaN."""
    lat1, lon1, lat2, lon2 = mixed(n // 20 + 1)
    lat, lon = np.ravel([lat1, lat2], "F")[:n], np.ravel([lon1, lon2], "F")[:n]
    lat[5:6], lon[9:10] = np.nan, 1e20
    return lat, lon


def test_cdist_against_pyproj():
    lat1, lon1, lat2, lon2 = mixed(12)
    grid = [a.ravel() for a in np.broadcast_arrays(lon1[:, None], lat1[:, None], lon2, lat2)]
    expected = pyproj.Geod(ellps="WGS84").inv(*grid)[2].reshape(120, 120)
    assert np.abs(geo.cdist(lat1, lon1, lat2, lon2) - expected).max() < 15 * NM


@pytest.mark.parametrize("body", ["WGS84", "Mars", geo.SPHERE, geo.Ellipsoid(1, -0.1)])
@pytest.mark.parametrize(
    ("n", "m"), [(0, 3), (3, 0), (1, 1), (1, 5000), (5000, 1), (3000, 13), (3, 4099), (190, 211)]
)
def test_cdist_has_the_bits_of_distance_in_any_shape(body, n, m):
    (lat1, lon1), (lat2, lon2) = hard_points(n), hard_points(m)
    expected = geo.distance(lat1[:, None], lon1[:, None], lat2, lon2, ellipsoid=body)
    for workers in 1, 3:
        assert same_bits(
            geo.cdist(lat1, lon1, lat2, lon2, ellipsoid=body, workers=workers), expected
        )


@pytest.mark.parametrize("n", [0, 1, 2, 3, 65, 700])
@pytest.mark.parametrize("workers", [1, 3])
def test_pdist_is_the_upper_triangle(n, workers):
    lat, lon = np.radians(hard_points(n))
    i, j = np.triu_indices(n, 1)
    options = {"radians": True, "unit": "mi", "workers": workers}
    expected = geo.distance(lat[i], lon[i], lat[j], lon[j], **options)
    assert same_bits(geo.pdist(lat, lon, **options), expected)


def test_they_fit_scipy():
    lat, lon = [10, 10.1, 10, -40, -40.1], [179.9, -179.9, 179.9, 0, 0]
    square, condensed = geo.cdist(lat, lon, lat, lon), geo.pdist(lat, lon)
    assert square[0, 2] == 0
    assert same_bits(squareform(square), condensed)  # which demands symmetry and a zero diagonal
    labels = fcluster(linkage(condensed), 50_000, "distance")
    assert (labels == labels[0]).tolist() == [True, True, True, False, False]


@pytest.mark.parametrize(("dtype", "order"), [("f8", "C"), ("f8", "F"), (">f8", "C")])
def test_out_may_be_a_memory_mapped_file(tmp_path, dtype, order):
    points = *hard_points(150), *hard_points(300)
    out = np.lib.format.open_memmap(tmp_path / "d.npy", "w+", dtype, (150, 300), order == "F")
    assert geo.cdist(*points, out=out, workers=2) is out
    out.flush()
    assert same_bits(np.load(tmp_path / "d.npy"), geo.cdist(*points))


def test_out_may_be_strided_or_overlap_the_points():
    lat, lon = hard_points(100)
    out = np.empty(2 * 4950)[::2]
    out[:100] = lat
    assert same_bits(geo.pdist(out[:100], lon, out=out), geo.pdist(lat, lon))


def test_a_result_too_large_fails_at_once():
    many = np.zeros(3_000_000, "f4")
    with pytest.raises(MemoryError, match=r"3,000,000 x 3,000,000 .* 72,000.0 GB.*PointIndex"):
        geo.cdist(many, many, many, many)
    with pytest.raises(MemoryError, match=r"36,000.0 GB.*PointIndex"):
        geo.pdist(many, many)


def test_input_rules():
    with pytest.raises(ValueError, match=r"^lat2\[1\] is 100.0.*swapped"):
        geo.cdist([0], [0], [0, 100], [0, 0])
    with pytest.raises(ValueError, match="lat and lon must be one-dimensional"):
        geo.pdist([[0, 1]], [[0, 1]])
    with pytest.raises(ValueError, match=r"lat \(2,\), lon \(3,\)"):
        geo.pdist([0, 1], [0, 1, 2])
    coerced = geo.cdist([0, 100, 0], [0, 0, np.inf], 0, 0, errors="coerce")
    assert same_bits(coerced, [[0], [np.nan], [np.nan]])
    lat = np.ma.array([0, 999, 0], mask=[0, 1, 0])
    assert geo.pdist(lat, 0).tolist() == [None, 0, None]
    assert geo.cdist(lat[:2], 0, lat, 0).tolist() == [[0, None, 0], [None] * 3]
