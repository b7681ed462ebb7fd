"""Route.locate with ordered=True, and Route.between."""

import itertools

import numpy as np
import pandas as pd
import polars as pl
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from tests.helpers.lines import wander
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import position_gap, run_python, same_bits
from tests.helpers.sweeps import examples, size

GEOD = pyproj.Geod(ellps="WGS84")
DEGREE = GEOD.a * np.pi / 180
THERE_AND_BACK = geo.Route([0, 0, 0], [0, 0.02, 0])


def laps(count, vertices=40):
    turn = np.tile(np.linspace(0, 2 * np.pi, vertices, endpoint=False), count + 1)[
        : count * vertices + 1
    ]
    return geo.Route(50 + 0.005 * np.sin(turn), 8 + 0.008 * np.cos(turn))


def test_stops_on_a_route_that_doubles_back():
    found = THERE_AND_BACK.locate(1e-4, [0.005, 0.02, 0.005], ordered=True)
    np.testing.assert_allclose(found.along, np.array([0.005, 0.02, 0.035]) * DEGREE, 0, 1e-6)
    assert np.sign(found.offset[::2]).tolist() == [-1, 1]
    assert THERE_AND_BACK.locate(0, [0.005] * 2, ordered=True).along == pytest.approx(
        0.005 * DEGREE
    )


def test_the_nearest_pass_is_not_always_the_right_one():
    # The first stop is nearer to the way back, but the others need it on the way out.
    hairpin = geo.Route([0, 0, 2e-4, 2e-4], [0, 0.02, 0.02, 0])
    found = hairpin.locate([1.5e-4, 0, 0, 2e-4], [0.005, 0.01, 0.015, 0.001], ordered=True)
    np.testing.assert_allclose(found.along[:3], np.array([0.005, 0.01, 0.015]) * DEGREE, 0, 1e-6)
    assert found.along[3] == pytest.approx(hairpin.length - 0.001 * DEGREE)


def least_totals(xy, points):
    """By brute force on a grid of pyproj's: if a point may stay with its predecessor only when
    that is ahead of it, and if it always may."""
    azimuths, _, lengths = GEOD.inv(*xy[:-1].T, *xy[1:].T)
    leg, share = np.divmod(np.arange(len(lengths) * 1000 + 1), 1000)
    leg[-1], share[-1] = leg[-2], 1000
    grid = GEOD.fwd(*xy[leg].T, azimuths[leg], lengths[leg] * share / 1000)[:2]
    table = [GEOD.inv(*np.broadcast_arrays(*point, *grid))[2] for point in points]
    padded = np.pad(table, [(0, 0), (1, 1)], constant_values=np.inf)
    rising = padded[:, 1:-1] <= padded[:, 2:]
    minima = rising & (padded[:, 1:-1] < padded[:, :-2])
    strict = loose = np.inf
    for choice in itertools.product(*([-1, *np.flatnonzero(row)] for row in minima)):
        places = np.maximum.accumulate([0, *choice])[1:]
        if all(c in (-1, p) for c, p in zip(choice, places, strict=True)):
            total = sum(row[p] for row, p in zip(table, places, strict=True))
            loose = min(loose, total)
            strict = min(strict, total) if rising[range(len(places)), places].all() else strict
    return strict, loose, len(points) * lengths.max() / 1000


@examples(40)
@given(st.integers(0, 10**6), st.sampled_from([1e5, 3e6]))
def test_against_brute_force(seed, size):
    rng = np.random.default_rng(seed)
    centre = shapely.get_coordinates(wander(rng, 2, 1))[0]
    spokes = np.broadcast_arrays(*centre, rng.uniform(0, 360, 10), rng.uniform(0, size, 10))
    xy, points = np.split(np.transpose(GEOD.fwd(*spokes)[:2]), [6])
    route = geo.Route(xy[:, 1], xy[:, 0])
    found = route.locate(points[:, 1], points[:, 0], ordered=True)
    assert (np.diff(found.along) >= 0).all()
    assert position_gap(*found[2:], *route.at(found.along)[:2]).max() < 1e-6
    offsets = GEOD.inv(*points.T, found.lon, found.lat)[2]
    np.testing.assert_allclose(np.abs(found.offset), offsets, 0, 1e-6)
    strict, loose, grid = least_totals(xy, points)
    assert loose - grid <= offsets.sum() <= strict + grid


@pytest.mark.parametrize("laps_driven", [0.5, 3])
@pytest.mark.parametrize("n", [30, 3000])
def test_noise_stays_put_and_never_jumps_a_lap(n, laps_driven):
    route, rng = laps(3), np.random.default_rng(n)
    true = np.sort(rng.uniform(0.001, 0.999, n)) * route.length * laps_driven / 3
    true[[n // 2, -1]] = true[[n // 2 - 1, -2]] - 8
    lat, lon, _ = route.at(true)
    exact = route.locate(lat, lon, ordered=True)
    assert exact.along[-1] == exact.along[-2]
    assert np.abs(exact.along - true).max() < 8.001 + (n > 30) * 8
    noisy = route.locate(*geo.direct(lat, lon, rng.uniform(0, 360, n), 4)[:2], ordered=True)
    assert (np.diff(noisy.along) >= 0).all()
    assert np.abs(noisy.along - true).max() < 25


def test_a_fix_just_behind_takes_its_predecessors_place():
    found = THERE_AND_BACK.locate(1e-5, [0.005, 0.01, 0.0099], ordered=True)
    assert found.along[2] == found.along[1] == pytest.approx(0.01 * DEGREE, abs=1e-6)
    assert abs(found.offset[2]) == pytest.approx(GEOD.inv(0.0099, 1e-5, 0.01, 0)[2], abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_noise_at_a_corner_never_jumps_a_lap(seed):
    square = geo.Route([0, 0, 0.005, 0.005] * 5 + [0], [0, 0.005, 0.005, 0] * 5 + [0])
    found = square.locate([0, 1e-5, 0, 0.001], [0.004, 0.005, 0.00497, 0.005], ordered=True)
    assert found.along[1] == found.along[2] < found.along[3] < square.length / 5
    true = np.arange(100, 0.4 * square.length, 5)
    noise = np.random.default_rng(seed).normal(0, 3 / DEGREE, (2, len(true)))
    assert np.abs(square.locate(*square.at(true)[:2] + noise, ordered=True).along - true).max() < 30


@pytest.mark.parametrize("burst", [1, 12])
def test_wild_fixes_do_not_drag_the_rest_ahead(burst):
    lon = np.linspace(0, 0.1, 1000)
    wild = np.where((np.arange(1000) >= 100) & (np.arange(1000) < 100 + burst), 0.09, lon)
    found = geo.Route(0, [0, 0.05, 0.1]).locate(0, wild, ordered=True)
    np.testing.assert_allclose(found.along[wild == lon], lon[wild == lon] * DEGREE, 0, 1e-6)


def least_total_on_a_grid(route, lat, lon, step=4.0):
    """By dynamic programming over every place, on the flat map, which serves near the equator.
    As in the manual, no point takes a place that is both later and dearer than another."""
    grid, scale = route.at(np.arange(0, route.length, step)), (GEOD.b / GEOD.a) ** 2
    totals = np.append(0, np.full(len(grid.lat) - 1, np.inf))
    for y, x in zip(lat, lon, strict=True):
        offsets = DEGREE * np.hypot(scale * (grid.lat - y), grid.lon - x)
        padded = np.pad(offsets, 1, constant_values=np.inf)
        is_projection = (offsets <= padded[2:]) & (offsets < padded[:-2])
        totals = offsets + np.where(is_projection, np.minimum.accumulate(totals), totals)
        totals[totals > np.minimum.accumulate(totals)] = np.inf
    return totals.min()


# The shares of the route at which a track turns, and its fixes between those.
TRIPS = {
    "lead-in": ([1 / 3, 0, 1], [200, 1000]),
    "long lead-in": ([1, 0, 1], [900, 1500]),
    "run-out": ([0, 1, 0.4], [1000, 400]),
    "turning back": ([0, 0.6, 0.3, 1], [500, 500, 900]),
    "detour along a later part": ([0, 0.3, 0.8, 0.9, 0.3, 1], [400, 1, 700, 1, 1500]),
}


@pytest.mark.sweep(3)
@pytest.mark.parametrize("trip", TRIPS)
@pytest.mark.parametrize("seed", [76, *range(7)])
def test_long_tracks_that_leave_the_order_of_their_route(trip, seed):
    rng, (turns, counts) = np.random.default_rng(seed), TRIPS[trip]
    azimuths = np.radians(rng.normal(0, 15, 200).cumsum())
    route = geo.Route(np.cos(azimuths).cumsum() / 1000, np.sin(azimuths).cumsum() / 1000)
    true = np.concatenate([*map(np.linspace, turns[:-1], turns[1:], counts)]) * route.length
    lat, lon = route.at(true)[:2] + rng.normal(0, 6e-5, (2, len(true)))
    found = route.locate(lat, lon, ordered=True)
    assert (np.diff(found.along) >= 0).all()
    assert np.abs(found.offset).sum() <= 1.01 * least_total_on_a_grid(route, lat, lon)


@pytest.mark.sweep
def test_input_that_another_thread_changes_does_no_harm():
    calls = size(20, 200)
    code = f"""
        import threading, numpy as np, geodesic_core as geo
        route, lon = geo.Route(0, [0, 0.5, 1]), np.linspace(1, 0, 3000)
        lat, done = np.zeros(3000), threading.Event()
        def race():
            while not done.is_set():
                np.add(lon, np.nan, out=lat), np.multiply(lon, 0, out=lat)
        thread = threading.Thread(target=race)
        thread.start()
        try:
            print(sum(len(route.locate(lat, lon, ordered=True).along) for _ in range({calls})))
        finally:
            done.set()
    """
    assert int(run_python(code).stdout) == calls * 3000


def test_points_that_are_in_order_get_the_plain_result():
    route = laps(1)
    lat, lon, _ = route.at(np.linspace(5, route.length - 5, 500))
    assert same_bits(route.locate(lat + 1e-5, lon, ordered=True), route.locate(lat + 1e-5, lon))
    assert route.locate(50, 8.1, ordered=True) == route.locate(50, 8.1)
    assert route.locate([], [], ordered=True).along.shape == (0,)
    assert geo.Route(1, 2).locate([3, 1], 2, ordered=True).along.tolist() == [0, 0]


def test_missing_points_containers_and_options():
    lon, expected = [0.005, None, 0.02, 0.005], np.array([0.005, np.nan, 0.02, 0.035]) * DEGREE

    def along(*values, **options):
        return THERE_AND_BACK.locate(*values, ordered=True, **options).along

    assert np.isnan(THERE_AND_BACK.locate(0, lon, ordered=True))[:, 1].all()
    series = pd.Series(lon, [*"dcba"])
    pd.testing.assert_series_equal(
        along(0, series), pd.Series(expected, series.index, name="along")
    )
    assert along(0, pl.Series(lon)).is_null().to_list() == [False, True, False, False]
    assert along(0, np.ma.masked_invalid(series.to_numpy())).mask.tolist() == [0, 1, 0, 0]
    np.testing.assert_allclose(along([0, 91, 0, 0], series.fillna(0), errors="coerce"), expected)
    np.testing.assert_allclose(
        along(0, np.radians(series), radians=True, unit="km"), expected / 1e3
    )
    out = tuple(np.empty((4, 4)))
    assert along(0, lon, out=out) is out[0]
    np.testing.assert_allclose(out[0], expected)
    with pytest.raises(ValueError, match=r"lat\[1\] is 91"):
        along([0, 91], 0)
    with pytest.raises(ValueError, match="one-dimensional"):
        along([[0, 1]], 0)
    with pytest.raises(TypeError, match="needs its values"):
        along(pl.col("lat"), 0)
    with pytest.raises(TypeError, match="ordered must be True or False"):
        THERE_AND_BACK.locate(0, 0, ordered="yes")


@pytest.mark.sweep
@needs_proc
def test_many_laps_take_little_memory():
    setup = f"""
from tests.ops.tracks.test_ordered import laps
route, rng = laps({size(15, 50)}), np.random.default_rng(0)
true = np.linspace(0, route.length, {size(6000, 20_000)})
lat, lon = route.at(true)[:2] + rng.normal(0, 3e-5, (2, len(true)))
"""
    statement = "assert np.abs(route.locate(lat, lon, ordered=True).along - true).max() < 30"
    assert extra_megabytes(setup, statement) < 20


def test_between():
    route = geo.Route([0, 0, 0, 1, 2], [179, 180, 180, 181, 181])
    first, whole = GEOD.inv(179, 0, 180, 0)[2], [(0, 179), (0, -180), (1, -179), (2, -179)]
    assert [*zip(*route.between(-5, 1e9), strict=True)] == whole
    assert [*zip(*route.between(1e9, 0), strict=True)] == whole[::-1]
    assert position_gap(*route.between(0, first), *np.transpose(whole[:2])).max() < 1e-6
    for start, stop in (10, 20), (5e4, 3e5), (3e5, 5e4), (7, 7), (first, route.length):
        part = route.between(start, stop)
        assert GEOD.line_length(*part[::-1]) == pytest.approx(abs(stop - start), abs=1e-6)
        assert same_bits(np.array(part)[:, [0, -1]], route.at([start, stop])[:2])
    assert [len(route.between(*ends).lat) for ends in ((-9, -5), (1e9, 2e9), (10, 20))] == [2] * 3
    in_radians = route.between(50, 300, unit="km", radians=True)
    np.testing.assert_allclose(np.degrees(in_radians), route.between(5e4, 3e5), 0, 1e-12)
    assert np.isnan(route.between(0, np.nan).lat).tolist() == [False, True]
    with pytest.raises(ValueError, match="stop is inf"):
        route.between(0, np.inf)
    with pytest.raises(TypeError, match="one number"):
        route.between([0, 1], 5)
