"""Tracks and polygons."""

import math

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyproj
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from tests.helpers.pairs import KINDS, pairs, points
from tests.helpers.support import NM, same_bits

GEOD = pyproj.Geod(ellps="WGS84")
LAT, LON = [0, 1, 2, 3, 4.0], [5, 6, 8, 9, 11.0]
LEGS = np.array([0, *GEOD.line_lengths(LON, LAT)])


def test_legs_and_total_against_pyproj():
    lat, lon = points(np.random.default_rng(0), 40_000)
    legs = geo.leg_lengths(lat, lon)
    assert np.abs(legs - [0, *GEOD.line_lengths(lon, lat)]).max() < 15 * NM
    for workers in 1, 2:
        assert geo.path_length(lat, lon, workers=workers) == math.fsum(legs)


def test_many_short_legs_add_up():
    assert round(geo.path_length(np.linspace(60, 60.1, 100_000), 24), 4) == 11141.3137
    assert round(geo.path_length([60, 60.1], [24, 24]), 4) == 11141.3137


@pytest.mark.parametrize("n", [0, 1])
def test_too_few_points(n):
    assert geo.leg_lengths(LAT[:n], LON[:n], ids=[7] * n).tolist() == [0] * n
    assert geo.path_length(LAT[:n], LON[:n]) == 0
    assert same_bits(geo.densify(LAT[:n], LON[:n], 1), [LAT[:n], LON[:n]])


@pytest.mark.parametrize(
    "ids",
    [
        [1, 1, 2, 1, 1],
        [2**60, 2**60, 2**60 + 1, 2**60, 2**60],
        [2**63, 2**63, 2**63 + 1, 1, 1],
        pl.Series(list("aabaa"), dtype=pl.Categorical),
        pa.chunked_array([["a"], list("abaa")]),
        list("aabaa"),
        [1, 1, "1", 1, 1],
        np.array(list("aabaa")),
        pd.Categorical(list("aabaa")),
        pd.array(list("aabaa"), "string"),
    ],
)
def test_a_track_starts_wherever_the_id_changes(ids):
    np.testing.assert_allclose(geo.leg_lengths(LAT, LON, ids), LEGS * [0, 1, 0, 0, 1], 1e-13)


@pytest.mark.parametrize(
    "ids",
    [
        [1, 1, np.nan, 1, 1],
        ["a", "a", None, "a", "a"],
        ["a", "a", np.nan, "a", "a"],
        ["a", "a", pd.NA, "a", "a"],
        pd.Categorical(["a", "a", None, "a", "a"]),
        pl.Series([1, 1, np.nan, 1, 1], dtype=pl.Float64),
        pa.chunked_array([pa.array(["a", "a", None, "a", "a"]).dictionary_encode()]),
        np.ma.array([1] * 5, mask=[0, 0, 1, 0, 0]),
    ],
)
def test_a_missing_id_never_shortens_a_track(ids):
    assert np.isnan(geo.leg_lengths(LAT, LON, ids)).tolist() == [0, 0, 1, 1, 0]


@pytest.mark.parametrize("make", [list, pl.Series, pa.array, lambda ids: pd.array(ids, "Int64")])
def test_large_ids_stay_distinct_beside_a_null(make):
    assert same_bits(geo.leg_lengths(LAT[:3], 0, make([2**60, 2**60 + 1, None])), [0, 0, np.nan])


@pytest.mark.skipif(not hasattr(np.dtypes, "StringDType"), reason="needs NumPy 2")
@pytest.mark.parametrize("null", [None, np.nan])
def test_nulls_in_numpy_strings(null):
    ids = np.array(["a", null, "b"], np.dtypes.StringDType(na_object=null))
    assert same_bits(geo.leg_lengths(LAT[:3], 0, ids), [0, np.nan, np.nan])


def test_legs_keep_null_and_nan_apart():
    legs = geo.leg_lengths(pl.Series([0, np.nan, 1, 1, None], dtype=pl.Float64), 0)
    assert str(legs.to_list()) == "[0.0, nan, nan, 0.0, None]"
    legs = geo.leg_lengths(pl.Series([0, 1, 2]), 0, pl.Series([1, None, 1]))
    assert legs.to_list() == [0, None, None]


def test_an_edge_exactly_over_a_pole():
    lat, lon = [80, 80, 70], [360, 180, 450]
    assert geo.polygon_area(lat, lon, True) == pytest.approx(peer_area(lat, [0, 179.9999999, 90]))


def test_a_missing_fix_never_shortens_a_track():
    masked = np.ma.array(LAT, mask=[0, 0, 1, 0, 0])
    assert geo.leg_lengths(masked, LON).mask.tolist() == [0, 0, 1, 1, 0]
    for lat, options in (
        (masked, {}),
        (masked.filled(np.nan), {}),
        (masked.filled(99), {"errors": "coerce"}),
    ):
        assert np.isnan(np.asarray(geo.leg_lengths(lat, LON, **options))).tolist() == [
            0,
            0,
            1,
            1,
            0,
        ]
        assert math.isnan(geo.path_length(lat, LON, **options))
        assert math.isnan(geo.polygon_area(lat, LON, **options))
        dense = geo.densify(lat, LON, 130_000, **options)
        assert np.isnan(np.asarray(dense.lon)).tolist() == [0, 0, 0, 1, 0, 0, 0]


def test_leg_lengths_in_place():
    lat = np.array(LAT)
    assert geo.leg_lengths(lat, LON, out=lat, unit="km") is lat
    np.testing.assert_allclose(lat, LEGS / 1000, 1e-13)


@pytest.mark.parametrize(
    "function",
    [geo.leg_lengths, geo.path_length, geo.polygon_area, lambda *p: geo.densify(*p, 1e6)],
)
def test_bad_points(function):
    with pytest.raises(ValueError, match=r"^lat\[2\] is 120.0.*swapped"):
        function([0, 1, 120], [0, 1, 2])
    if function is not geo.polygon_area:  # which takes a ring along the last axis
        with pytest.raises(ValueError, match="one-dimensional"):
            function([[0, 1]], [[0, 1]])


def test_bad_ids():
    with pytest.raises(ValueError, match="one value for each of 5 points"):
        geo.leg_lengths(LAT, LON, [1, 2])


def test_densify():
    lat, lon = [10, 50, 50, -60.0], [170, -120, -120, 20.0]
    dense = geo.densify(lat, lon, 250, workers=2)
    legs = np.array(GEOD.line_lengths(dense.lon, dense.lat))
    cuts = np.maximum(np.ceil(np.array(GEOD.line_lengths(lon, lat)) / 250), 1).astype(int)
    vertices = [0, *cuts.cumsum()]
    assert len(dense.lat) == vertices[-1] + 1
    assert (dense.lat[vertices].tolist(), dense.lon[vertices].tolist()) == (lat, lon)
    assert np.abs(legs - (GEOD.line_lengths(lon, lat) / cuts).repeat(cuts)).max() < 30 * NM


@pytest.mark.parametrize("spacing", [0, -1, math.nan, math.inf])
def test_densify_refuses_a_spacing_that_is_not_positive(spacing):
    with pytest.raises(ValueError, match="max_spacing must be positive"):
        geo.densify(LAT, LON, spacing)


@pytest.mark.parametrize("spacing", [1e-7, 1e-30, 5e-324])
def test_densify_refuses_more_points_than_memory_holds(spacing):
    with pytest.raises(MemoryError, match="Raise max_spacing"):
        geo.densify(LAT, LON, spacing)


def peer_area(lat, lon, peer=Geodesic.WGS84):
    polygon = peer.Polygon()
    for vertex in zip(lat, lon, strict=True):
        polygon.AddPoint(*vertex)
    return polygon.Compute()[2]


@pytest.mark.parametrize("f", [geo.WGS84.f, 0, 1 / 170, -0.005, 0.01])
@pytest.mark.parametrize("centre", [(48, 11), (0, 180), (90, 0), (-89.99, 20), (-30, -179.9)])
@pytest.mark.parametrize("size", [10, 1e4, 3e6, 9e6])
def test_area_against_geographiclib(f, centre, size):
    rng, body = np.random.default_rng(0), geo.Ellipsoid(6378137, f)
    lat, lon, _ = geo.direct(*centre, np.arange(0, -360, -9), size * rng.uniform(0.5, 1, 40))
    expected = peer_area(lat, lon, Geodesic(body.a, body.f))
    assert expected > 0
    for ring, sign in (
        ((lat, lon), 1),
        ((lat[::-1], lon[::-1] + 360), -1),
        (np.r_["1,2", [lat, lon], [lat[:1], lon[:1]]], 1),
    ):
        assert abs(geo.polygon_area(*ring, True, ellipsoid=body) - sign * expected) < 0.1 * 40
        assert abs(geo.polygon_area(*ring, ellipsoid=body) - expected) < 0.1 * 40


@pytest.mark.parametrize(
    "kind", sorted(set(KINDS) - {"antipodal", "astroid", "cusp", "equatorial"})
)
def test_triangles_with_a_hard_edge(kind):
    for lat1, lon1, lat2, lon2 in zip(*pairs(kind, 150), strict=True):
        ring = [lat1, lat2, 20], [lon1, lon2, 33]
        # Towards the antipode an edge swings widely for a nanometre's change, and the area with it.
        if geo.path_length(*(np.tile(column, 2)[:2] for column in ring)) < 1.9e7:
            assert abs(geo.polygon_area(*ring, True) - peer_area(*ring)) < 0.3


@pytest.mark.parametrize("f", [0, geo.WGS84.f, 0.2, -0.2])
def test_areas_with_a_closed_form(f):
    body, e = geo.Ellipsoid(6378137, f), np.sqrt(complex(f * (2 - f)))
    surface = 2 * np.pi * (body.a**2 + body.b**2 * ((np.arctanh(e) / e).real if f else 1))
    assert geo.polygon_area([0, 0, 90], [0, 45, 0], ellipsoid=body) == pytest.approx(
        surface / 16, abs=0.3
    )
    assert geo.polygon_area(0, [0, 120, 240], ellipsoid=body) == pytest.approx(surface / 2, abs=0.3)


@pytest.mark.parametrize("f", [0.2, -0.2, 0.05])
def test_area_on_flat_bodies_against_quadrature(f):
    body, e = geo.Ellipsoid(6378137, f), np.sqrt(complex(f * (2 - f)))
    lat, lon = np.array([-20, 10, 55.0]), np.array([0, 70, 20.0])
    nodes, weights = np.polynomial.legendre.leggauss(60)
    line = geo.inverse(lat, lon, np.roll(lat, -1), np.roll(lon, -1), ellipsoid=body)
    at = geo.direct(
        lat, lon, line.azimuth, np.outer((nodes + 1) / 2, line.distance), ellipsoid=body
    )
    sin, cos, e2 = np.sin(np.radians(at.lat)), np.cos(np.radians(at.lat)), f * (2 - f)
    strip = body.b**2 / 2 * (sin / (1 - e2 * sin**2) + (np.arctanh(e * sin) / e).real)
    east = -np.sin(np.radians(at.back_azimuth)) * np.sqrt(1 - e2 * sin**2) / (body.a * cos)
    expected = -(weights @ (strip * east)) @ line.distance / 2
    assert geo.polygon_area(lat, lon, True, ellipsoid=body) == pytest.approx(expected, abs=0.3)


@pytest.mark.parametrize("ring", [([], []), ([1], [2]), ([10, -10], [0, 180])])
def test_fewer_than_three_points_have_no_area(ring):
    assert same_bits(geo.polygon_area(*ring, signed=True), 0.0)


def test_a_long_ring_gives_the_same_bits_on_any_threads():
    lat, lon, _ = geo.direct(70, 0, np.linspace(360, 0, 50_001), 3e6)
    area = geo.polygon_area(lat, lon)
    assert area == geo.polygon_area(lat, lon, workers=3)
    assert abs(area - GEOD.polygon_area_perimeter(lon, lat)[0]) < 50
    assert geo.polygon_area(*np.radians([lat, lon]), radians=True, unit="km") == pytest.approx(
        area / 1e6
    )


@given(st.lists(st.tuples(st.floats(-40, 40), st.floats(-40, 40)), min_size=4, max_size=4))
def test_a_diagonal_splits_the_area(vertices):
    ring = np.transpose(vertices)
    halves = [geo.polygon_area(*ring[:, part], signed=True) for part in ([0, 1, 2], [0, 2, 3])]
    assert abs(geo.polygon_area(*ring, signed=True) - sum(halves)) < 0.1
