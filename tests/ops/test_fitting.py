"""The manual's recipes for fitting hold beyond the examples that it prints."""

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from scipy.optimize import least_squares, minimize
from sklearn.neighbors import KNeighborsRegressor

import geodesic_core as geo
from tests.helpers.examples import FITTING, run_examples
from tests.helpers.pairs import pairs


@pytest.fixture(scope="module")
def names():
    return run_examples(FITTING, "Fitting")


def metres(*pair):
    return Geodesic.WGS84.Inverse(*map(float, pair))["s12"]


def test_the_gradient_is_that_of_geographiclibs_distance(names):
    special = [[0, 0, 0, 90], [10, 180, 11, -179], [10, 5, 60, 5], [89.9, 0, 20, 100]]
    rows = np.column_stack([pairs("random", 30), *special])
    expected = [
        [(metres(*(row + step)) - metres(*(row - step))) / 2e-5 for row in rows.T]
        for step in 1e-5 * np.eye(4)
    ]
    np.testing.assert_allclose(names["distance_and_gradient"](*rows)[1], expected, 1e-7, 1e-2)
    assert not names["distance_and_gradient"](5, 6, 5, 6)[1].any()


def test_bounds_keep_a_solver_from_dying_at_a_pole(names):
    deaths = found = 0
    for seed in range(40):
        lat, lon, *_ = pairs("random", 7, seed)
        source, start, stations = (lat[0], lon[0]), (lat[1], lon[1]), (lat[2:], lon[2:])
        ranges = geo.distance(*source, *stations)
        try:
            least_squares(lambda at, s=stations, r=ranges: geo.distance(*at, *s) - r, start)
        except ValueError:
            deaths += 1
        starts = start, *zip(*stations, strict=True)
        found += any(metres(*names["locate"](*stations, ranges, s), *source) < 1 for s in starts)
    assert deaths > 0
    assert found == 40


@pytest.mark.parametrize("centre", [(-17, 180), (90, 0), (48, 2)])
@pytest.mark.parametrize("heaviest", [1, 30])  # with 30, that customer is the median
def test_no_place_beats_the_median_position(names, centre, heaviest):
    rng = np.random.default_rng(1)
    lat, lon, _ = geo.direct(*centre, rng.uniform(0, 360, 12), rng.uniform(0, 8e5, 12))
    weights = np.append(heaviest, rng.uniform(0.2, 1, 11))
    median = names["median_position"](lat, lon, weights)

    def cost(offset):
        end = Geodesic.WGS84.Direct(*median, np.degrees(np.arctan2(*offset)), np.hypot(*offset))
        return weights @ [metres(end["lat2"], end["lon2"], *p) for p in zip(lat, lon, strict=True)]

    assert cost([0, 0]) < minimize(cost, [2e4, 1e4], method="Nelder-Mead").fun + 0.1


@pytest.mark.parametrize(
    ("lat", "lon", "weights", "expected"),
    [
        ([1, 1], [2, 2], [1, 1], (1, 2)),
        ([40.7, 34.05], [-74, -118.2], [1000, 1], (40.7, -74)),
        ([50, 51, 52], [0, 3, 6], [2.001, 1, 1], (50, 0)),
        ([1, 2], [3, 4], [1, 0], (1, 3)),
        ([51.5, 51.5, 48.8, 48.8], [-0.1, 359.9, 2.3, 2.3], [3, 1, 2.9, 2.9], (48.8, 2.3)),
    ],
)
def test_a_place_with_half_of_all_the_weight_is_the_median(names, lat, lon, weights, expected):
    assert metres(*names["median_position"](lat, lon, weights), *expected) < 0.02


def test_the_poles_stay_where_they_are_in_float32(names):
    assert names["geocentric"](np.float32([90, -90])).tolist() == [90, -90]


def test_the_neighbours_are_those_of_a_python_metric(names):
    lat, lon, query_lat, query_lon = pairs("random", 25)
    index, values = geo.PointIndex(lat, lon), np.arange(25.0)
    ours = KNeighborsRegressor(3, weights="distance", metric="precomputed")
    ours.fit(names["neighbours"](index, lat, lon, 4), values)
    slow = KNeighborsRegressor(3, weights="distance", metric=lambda p, q: metres(*p, *q))
    slow.fit(np.column_stack([lat, lon]), values)
    found = ours.predict(names["neighbours"](index, query_lat, query_lon, 3))
    np.testing.assert_allclose(found, slow.predict(np.column_stack([query_lat, query_lon])))


def test_a_tensor_that_requires_a_gradient_is_sent_to_the_recipe():
    class Tensor:
        requires_grad = True

        def __array__(self, dtype=None, copy=None):
            raise RuntimeError("detach it")

    with pytest.raises(TypeError, match=r"lon2 is a tensor .* \"Fitting and learning\""):
        geo.distance(0, 0, 0, Tensor())
