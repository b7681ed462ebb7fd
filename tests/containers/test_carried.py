"""Whatever an argument carries, a unit, a mask or a null, is honoured or refused."""

import math
from collections import deque

import astropy.units as u
import dask.array as da
import netCDF4
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from astropy.coordinates import Latitude
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked

import geodesic_core as geo
from geodesic_core.compat import geopy, haversine, sklearn
from geodesic_core.compat.geographiclib import Geodesic
from geodesic_core.compat.pyproj import Geod
from tests.helpers.elementwise import parts

PINT = pint.UnitRegistry()
GEOD = Geod(ellps="WGS84")
both_libraries = pytest.mark.parametrize("q", [u.Quantity, PINT.Quantity], ids=["astropy", "pint"])


def numbers(result):
    result = result.values() if isinstance(result, dict) else result
    return np.hstack([np.ravel(part) for part in (result if np.iterable(result) else [result])])


# Each takes a function that makes an angle of so many degrees, and one for a length in metres.
CALLS = {
    "direct": lambda a, m: geo.direct(a(10), a(20), a(90), m(50_000)),
    "arrays": lambda a, m: geo.inverse(a(np.array([10.0, 20])), [a(1), a(2)], deque([a(3)]), 4),
    "radius": lambda a, m: geo.spherical.haversine(1, 2, 3, 4, m(3e6), unit="km"),
    "Ellipsoid": lambda a, m: geo.Ellipsoid(m(3e6), 0.1).b,
    "densify": lambda a, m: geo.densify(a(np.array([0.0, 1])), 0, m(30_000)),
    "cdist": lambda a, m: geo.cdist(a(np.array([0.0, 1])), a(5), 0, a(np.array([7.0]))),
    "area": lambda a, m: geo.polygon_area(a(np.array([0.0, 0, 1])), [a(0), a(1), a(1)]),
    "nearest": lambda a, m: geo.PointIndex([0, 1], 0).nearest(a(0.1), 0, 2, m(50_000)),
    "within": lambda a, m: geo.PointIndex([a(0), a(1)], 0).within(0.1, 0, m(50_000)),
    "Geod.fwd": lambda a, m: GEOD.fwd(a(1), a(2), a(3), m(50_000)),
    "Geod.inv": lambda a, m: GEOD.inv([a(1)], a(np.array([2.0])), [3], [4]),
    "npts": lambda a, m: GEOD.npts(a(1), a(2), 3, 4, 2),
    "Geod": lambda a, m: Geod(a=m(3e6), b=m(2.9e6)).f,
    "Inverse": lambda a, m: Geodesic.WGS84.Inverse(a(1), a(2), a(3), a(4)),
    "Direct": lambda a, m: Geodesic.WGS84.Direct(a(1), a(2), a(3), m(50_000)),
    "geodesic": lambda a, m: geopy.geodesic((a(1), a(2)), (3, 4)).km,
    "destination": lambda a, m: [*geopy.geodesic(meters=m(50_000)).destination((1, 2), a(30))],
    "haversine": lambda a, m: haversine.haversine((a(1), a(2)), (3, 4)),
    "inverse_haversine": lambda a, m: haversine.inverse_haversine((a(1), 2), m(5e4), 1, "m"),
}


@both_libraries
@pytest.mark.parametrize("name", CALLS)
def test_quantities_are_converted(q, name):
    expected = CALLS[name](lambda x: x, lambda x: x)
    found = CALLS[name](lambda x: q(np.radians(x), "radian"), lambda x: q(x / 1000, "km"))
    np.testing.assert_allclose(numbers(found), numbers(expected), rtol=1e-12)


@both_libraries
def test_quantities_meet_the_calls_own_units(q):
    end = geo.direct(0, 0, q(90, "degree"), q(50_000, "m"), unit="mi", radians=True)
    assert end.lon == pytest.approx(50_000 / geo.WGS84.a, rel=1e-14)
    assert geo.interpolate(0, 0, 0, 8, q(25, "percent")).lon == pytest.approx(2)
    angles = sklearn.haversine_distances(q(np.array([[0.0, 0], [0, 90]]), "degree"))
    assert angles[0, 1] == pytest.approx(math.pi / 2)


def test_quantities_inside_other_containers():
    expected = geo.direct(0, 0, 90, [1000.0, 2000]).lon
    km = np.array([1.0, 2])
    objects = np.array([None, None])
    objects[:] = PINT.Quantity(1, "km"), PINT.Quantity(2000, "m")
    for distance in (
        Column(km, unit="km"),
        MaskedColumn(km, unit="km"),
        Masked(km * u.km),
        xr.DataArray(PINT.Quantity(km, "km")),
        PINT.Quantity(da.from_array(km, 1), "km"),
        pd.Series(objects),
        km.astype("f4") * u.km,
    ):
        np.testing.assert_array_equal(geo.direct(0, 0, 90, distance).lon, expected)
    assert geo.distance(Latitude(0.5, u.rad), 0, 0, 0) == geo.distance(math.degrees(0.5), 0, 0, 0)
    lat = xr.DataArray(PINT.Quantity(km / 10, "radian"))
    assert geo.path_length(lat, 0) == pytest.approx(geo.distance(0.1, 0, 0.2, 0, radians=True))


@both_libraries
def test_the_wrong_dimension_is_refused(q):
    for ask, message in [
        (lambda: geo.direct(0, 0, 90, q(5, "second")), "distance takes a length, but is in s"),
        (lambda: geo.direct(0, 0, 90, q(5, "degree")), "distance takes a length"),
        (lambda: geo.distance([q(5, "km")], 0, 0, 0), "lat1 takes an angle, but is in k"),
        (lambda: geo.distance(0, q(0.5, ""), 0, 0), "lon1 takes an angle"),
        (lambda: geo.interpolate(0, 0, 1, 1, q(1, "degree")), "fraction takes a plain number"),
        (lambda: geo.densify([0, 1], 0, q(1, "degree")), "max_spacing takes a length"),
        (lambda: GEOD.fwd(0, 0, 0, q(1, "kg")), "dist takes a length"),
        (lambda: geo.distance([1], 2, 3, 4, out=q(np.zeros(1), "km")), "carries the unit"),
    ]:
        with pytest.raises(TypeError, match=message):
            ask()


def test_the_unit_of_an_unknown_library_is_refused():
    class Measured(np.ndarray):
        units = "furlong"

    with pytest.raises(TypeError, match="distance carries the unit furlong"):
        geo.direct(0, 0, 0, np.ones(2).view(Measured))


MASKED = np.ma.array([10.0, 20, 30, 40], mask=[0, 0, 1, 0])


@pytest.fixture(params=["dask", "netCDF4", "astropy", "quantity", "column", "list", "xarray"])
def masked(request):
    with netCDF4.Dataset("memory", "w", diskless=True) as file:
        file.createDimension("row", 4)
        file.createVariable("lat", "f8", "row", fill_value=-1)[:] = MASKED
        yield {
            "dask": da.from_array(MASKED, 2, asarray=False),
            "netCDF4": file["lat"],
            "astropy": Masked(MASKED.data, MASKED.mask),
            "quantity": Masked(MASKED.data * u.deg, MASKED.mask),
            "column": MaskedColumn(MASKED),
            "list": [10, 20, Masked(30.0, True), 40],
            "xarray": xr.DataArray(da.from_array(MASKED, 2, asarray=False)),
        }[request.param]


def filled(result):
    result = result.compute() if hasattr(result, "compute") else result
    return np.ma.filled(np.ma.array(result, float), np.nan)


@pytest.mark.parametrize(
    "function",
    [
        lambda lat: geo.distance(lat, 0, 0, 0),
        lambda lat: geo.path_length(lat, 0),
        lambda lat: geo.polygon_area(lat, [0, 1, 2, 0]),
        lambda lat: geo.leg_lengths(lat, 0),
        lambda lat: geo.cdist(lat, 0, 0, 0),
        lambda lat: geo.pdist(lat, 0),
        lambda lat: geo.PointIndex(lat, 0).nearest([29, -1], 0).indices,
        lambda lat: GEOD.inv([0] * 4, lat, [0] * 4, [0] * 4)[2],
        lambda lat: GEOD.line_length([0] * 4, lat),
    ],
)
def test_what_is_masked_is_never_measured(masked, function):
    np.testing.assert_array_equal(filled(function(masked)), function(MASKED.filled(np.nan)))


@pytest.mark.parametrize("wrap", [lambda ids: da.from_array(ids, 2, asarray=False), Masked, list])
def test_masked_ids(wrap):
    legs = geo.leg_lengths([1, 2, 3, 4], 0, wrap(np.ma.array([7] * 4, mask=[0, 0, 0, 1])))
    assert np.isnan(legs).tolist() == [False, False, False, True]


def test_the_masked_constant_in_drop_ins():
    assert np.isnan(GEOD.inv(np.ma.masked, 50, 2, 3)).all()
    assert np.isnan(GEOD.fwd([1], [np.ma.masked], [2], [3])).all()
    assert np.isnan(GEOD.npts(np.ma.masked, 50, 2, 3, 2)).all()
    assert math.isnan(Geodesic.WGS84.Inverse(np.ma.masked, 50, 2, 3)["s12"])
    assert math.isnan(haversine.haversine((np.ma.masked, 50), (2, 3)))
    with pytest.raises(ValueError, match="cannot hold NaN"):
        geopy.geodesic((np.ma.masked, 50), (2, 3))
    with pytest.raises(ValueError, match="holds a NaN"):
        sklearn.haversine_distances(np.ma.array([[1.0, 1]], mask=[[0, 1]]))
    azimuth, _, length = GEOD.inv(np.ma.array([1.0] * 4), MASKED, [0] * 4, [0] * 4)
    assert azimuth.mask.tolist() == np.isnan(length).tolist() == MASKED.mask.tolist()


JUNK = [10.0, 91.0, math.nan, math.inf, 20.0]


def is_null(column):
    if isinstance(column, np.ma.MaskedArray):
        return np.ma.getmaskarray(column).tolist()
    return np.asarray(column.is_null()).tolist()


@pytest.mark.parametrize("make", [pl.Series, pa.array, np.ma.array])
def test_coerced_rows_are_null_and_nan_stays_nan(make):
    for function in geo.distance, geo.inverse, geo.vincenty.inverse:
        for part in parts(function(make(JUNK), 0, 0, 0, errors="coerce")):
            assert is_null(part) == [False, True, False, True, False]
    # The invalid value need not be in the column that can hold a null.
    assert is_null(geo.distance(make([1.0, 2]), [0, math.inf], 0, 0, errors="coerce")) == [0, 1]
    assert is_null(geo.leg_lengths(make([1.0, 2, 91, 3, 4]), 0, errors="coerce")) == [0, 0, 1, 1, 0]


def test_coerced_rows_leave_a_polars_query():
    length = geo.distance(pl.col("lat"), 0, 0, 0, errors="coerce")
    table = pl.DataFrame({"lat": [10.0, 91, 1]})
    assert table.filter(length > 1e6)["lat"].to_list() == [10]
    assert table.select(length.mean()).item() == geo.distance([10, 1], 0, 0, 0).mean()


def test_coerced_rows_are_masked_in_every_masked_result():
    lat, coerce = np.ma.array([10.0, 91]), {"errors": "coerce"}
    assert geo.cdist(lat, 0, [0, 95], 0, **coerce).mask.tolist() == [[0, 1], [1, 1]]
    assert geo.pdist(lat, 0, **coerce).mask.tolist() == [True]
    assert geo.densify(lat, 0, 1e7, **coerce).lat.mask.tolist() == [0, 1]
    assert geo.distance(lat, 0, 0, 0, out=lat.copy(), **coerce).mask.tolist() == [0, 1]
    assert geo.PointIndex(0, 0).nearest(lat, 0, **coerce).indices.mask.tolist() == [0, 1]
    assert geo.distance(pa.scalar(91.0), 0, 0, 0, **coerce).as_py() is None


def test_a_mask_beside_a_column_becomes_a_null():
    assert is_null(geo.distance(pl.Series([1.0] * 4), MASKED, 0, 0)) == MASKED.mask.tolist()
    found = pl.DataFrame({"a": [1.0] * 4}).select(geo.distance(pl.col("a"), MASKED, 0, 0))
    assert is_null(found.to_series()) == MASKED.mask.tolist()


@pytest.mark.parametrize("lat", [90.00000000000003, -90.00001])
def test_a_rounding_beyond_a_pole_suggests_clipping(lat):
    with pytest.raises(ValueError, match=r"outside \[-90, 90\]. That is a rounding .* clip"):
        geo.distance(lat, 10, 0, 0)
