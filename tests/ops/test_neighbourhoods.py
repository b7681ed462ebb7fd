"""Counts within a radius, the box round one, and queries by latitude and longitude."""

import itertools

import numpy as np
import pandas as pd
import polars as pl
import pyproj
import pytest
import shapely
from scipy.optimize import minimize_scalar

import geodesic_core as geo
from tests.helpers.geodata import countries
from tests.helpers.pairs import points
from tests.helpers.processes import extra_megabytes, needs_proc
from tests.helpers.support import same_bits

BODIES = geo.WGS84, geo.SPHERE, geo.Ellipsoid(6e6, 0.1), geo.Ellipsoid(6e6, -0.1)
LAT, LON = pl.col("lat"), pl.col("lon")


def places(n):
    """Anywhere, in a town, on a lattice with the poles, and many at one spot. One is missing."""
    rng = np.random.default_rng(0)
    lattice = np.reshape(np.meshgrid(np.arange(-90, 91, 30), np.arange(-180, 181, 45)), (2, -1))
    town = rng.normal([[48], [11]], 0.01, (2, n))
    return np.hstack([points(rng, n), town, lattice, np.full((2, 50), 7.0), [[np.nan], [0]]])


@pytest.mark.sweep(2)
@pytest.mark.parametrize("body", BODIES, ids=str)
def test_counts_are_those_of_every_distance(body):
    lat, lon = places(800 if abs(body.f) < 0.01 else 100)
    index, table = (
        geo.PointIndex(lat, lon, ellipsoid=body),
        geo.cdist(lat, lon, lat, lon, ellipsoid=body),
    )
    ties = np.nan_to_num(
        table[np.arange(len(lat)), np.random.default_rng(1).integers(0, len(lat), len(lat))]
    )
    for radius in 0, 500, 3e5, 5e6, 1.2e7, 2e7, np.inf, ties, np.nextafter(ties, 0):
        expected = (table <= np.reshape(radius, (-1, 1))).sum(axis=1)
        assert np.array_equal(index.count(lat, lon, radius, workers=2), expected)
        assert np.array_equal(
            index.count(radius=radius),
            np.bincount(index.within(radius=radius).rows, minlength=len(lat)),
        )


def test_the_shapes_and_the_rules_of_counts():
    index = geo.PointIndex([0, 0, 1], [0, 1, 0], unit="km")
    assert type(index.count(0, 0, 111)) is int
    assert index.count([[0], [1]], 0, [1, 111, 200]).tolist() == [[1, 2, 3], [1, 2, 3]]
    assert index.count(0, np.radians(1), 1, radians=True, unit="m") == 1
    assert (
        index.count([np.nan, 0, 91, 0], 0, [1, np.nan, 1, -1], errors="coerce").tolist() == [0] * 4
    )
    assert index.count(np.ma.array([0, 0], mask=[0, 1]), 0, 1).tolist() == [1, None]
    assert geo.PointIndex([], []).count([1, 2], 0, np.inf).tolist() == [0, 0]
    with pytest.raises(ValueError, match="radius must be zero or more"):
        index.count(0, 0, -1)
    with pytest.raises(TypeError, match="count needs a radius"):
        index.count(0, 0)


@needs_proc
def test_counting_needs_no_memory_for_pairs():
    setup = "index = geo.PointIndex(*np.random.default_rng(0).uniform(0, 9, (2, 100_000)))"
    assert extra_megabytes(setup, "assert index.count(radius=5e5).sum() > 4e9") < 20


def test_indexes_in_polars():
    table = pl.DataFrame({"lat": [0.1, None, 91, 50], "lon": 0.0, "km": [200.0, 1, 1, None]})
    index = geo.PointIndex([0, 0], [0, 1], unit="km", errors="coerce")
    of_shapes = geo.shapes.ShapeIndex(shapely.points([0, 1], 0), unit="km", errors="coerce")
    for found in (
        index.nearest(LAT, LON, max_distance=99),
        of_shapes.nearest(lat=LAT, lon=LON, max_distance=99),
    ):
        rows = table.lazy().select(found.distances.round(), found.indices).collect().rows()
        assert rows == [(11, 0), (None, None), (None, None), (np.inf, 2)]
    counts = table.select(n=index.count(LAT, LON, pl.col("km")))["n"]
    assert (counts.dtype, counts.to_list()) == (pl.Int64, [2, None, None, None])
    with pytest.raises(ValueError, match="is 91"):
        table.select(index.count(LAT, 0, 1, errors="raise"))
    with pytest.raises(TypeError, match="k must be 1"):
        index.nearest(LAT, LON, 2)
    assert type(index.nearest(table["lat"], table["lon"]).distances) is np.ndarray


def test_coordinates_find_what_points_do():
    index = geo.shapes.ShapeIndex(countries().geometry[:30])
    lat, lon = np.append(np.arange(-90.0, 91, 10), np.nan)[:, None], np.arange(-180, 181, 20, "f4")
    given = shapely.points(*np.broadcast_arrays(lon, lat))
    for k in 1, 3:
        assert all(
            map(same_bits, index.nearest(lat=lat, lon=lon, k=k, workers=2), index.nearest(given, k))
        )
    for radius in 5e5, np.array([1e5, 2e6])[:, None, None]:
        assert all(
            map(
                same_bits,
                index.within(lat=lat, lon=lon, radius=radius),
                index.within(given, radius),
            )
        )
    assert index.nearest(lat=1, lon=2) == index.nearest(shapely.Point(2, 1))
    assert index.nearest(lat=np.ma.array([1, 2], mask=[1, 0]), lon=2).indices.mask.tolist() == [
        True,
        False,
    ]
    with pytest.raises(ValueError, match=r"lat\[1\] is 91"):
        index.nearest(lat=[0, 91], lon=0)
    for arguments in {"lat": 1}, {"geometries": given, "lat": 1, "lon": 2}:
        with pytest.raises(TypeError, match="either geometries, or both lat and lon"):
            index.nearest(**arguments)
    with pytest.raises(ValueError, match="different indexes"):
        index.nearest(lat=pd.Series([1.0]), lon=pd.Series([1.0], [5]))


@needs_proc
def test_a_raster_needs_no_geometries():
    setup = "import shapely; index = geo.shapes.ShapeIndex([shapely.Point(0, 0)])"
    setup += "; x = np.linspace(0, 9, 1500)"
    assert extra_megabytes(setup, "index.nearest(lat=x[:, None], lon=x)") < 16 * 2.25 + 30


def farthest_east(geod, lat, radius):
    """By a search of the circle's azimuths. Gives that point too."""
    azimuths = np.linspace(0, 180, 3601)
    best = azimuths[geod.fwd(*np.broadcast_arrays(0, lat, azimuths, radius))[0].argmax()]
    found = minimize_scalar(
        lambda turn: -geod.fwd(0, lat, best + turn, radius)[0],
        bounds=(-0.05, 0.05),
        options={"xatol": 1e-12},
    )
    return geod.fwd(0, lat, best + found.x, radius)[:2]


@pytest.mark.parametrize(
    "body", [geo.WGS84, geo.SPHERE, geo.Ellipsoid(6e6, 0.02), geo.Ellipsoid(6e6, -0.02)], ids=str
)
@pytest.mark.parametrize("lat", [-89.99, -60, -1e-9, 0, 0.05, 5, 45, 85])
def test_a_box_holds_its_circle_and_no_more(body, lat):
    geod = pyproj.Geod(a=body.a, f=body.f)
    to_the_pole = geod.inv(0, abs(lat), 0, 90)[2]
    for radius in to_the_pole * np.array([0, 1e-7, 0.01, 0.3, 0.85, 0.95, 0.999, 0.999999]):
        box = geo.bounding_box(lat, 0, radius, ellipsoid=body)
        south, north = geod.fwd([0, 0], [lat, lat], [180, 0], [radius] * 2)[1]
        east, at = farthest_east(geod, lat, radius)
        assert box.west == -box.east
        assert box.south < south <= north < box.north
        assert box.east > east
        spare = geod.inv(
            [0, 0, east], [south, north, at], [0, 0, box.east], [box.south, box.north, at]
        )[2]
        assert max(spare) < 1e-3


def test_no_point_within_the_radius_is_left_out():
    rng = np.random.default_rng(0)
    lattice = np.array([*itertools.product([-90, -60, 0, 89, 90], [-180, -179.9, 0, 180, 360])]).T
    lat, lon = np.hstack([points(rng, 300), lattice])[:, :, None]
    lat2, lon2 = np.hstack([points(rng, 300), lattice])
    lon2 = np.where(lon2 > 180, lon2 - 360, lon2)
    south, west, north, east = geo.bounding_box(lat, lon, geo.distance(lat, lon, lat2, lon2))
    assert ((south <= lat2) & (lat2 <= north)).all()
    assert np.where(
        west <= east, (west <= lon2) & (lon2 <= east), (west <= lon2) | (lon2 <= east)
    ).all()


def test_boxes_at_the_poles_and_the_antimeridian():
    assert geo.bounding_box(89, 5, 200, unit="km")[1:] == (-180, 90, 180)
    assert geo.bounding_box(0, 5, 1e300) == (-90, -180, 90, 180)
    assert geo.bounding_box(-np.pi / 2, 1, 1, radians=True)[1::2] == (-np.pi, np.pi)
    across = geo.bounding_box(0, 180, 1000)
    assert across.west == -across.east > 179


def test_the_rules_of_boxes():
    rows = np.array([*points(np.random.default_rng(0), 500), np.geomspace(1, 2e7, 500)])
    assert same_bits(
        np.transpose([geo.bounding_box(*row) for row in rows.T.tolist()]), geo.bounding_box(*rows)
    )
    with pytest.raises(ValueError, match=r"radius is -1.* in row 1, but must be zero or more"):
        geo.bounding_box(0, 0, [1, -1])
    found = geo.bounding_box(pl.Series([0.0, None, 91, 0]), 0, [1, 1, 1, -1], errors="coerce")
    assert [part.is_null().to_list() for part in found] == [[False, True, True, True]] * 4
    assert np.isnan(geo.bounding_box([np.nan, 0, 0], [0, np.nan, 0], [1, 1e8, np.nan])).all()
