"""The rules for input, which every elementwise function shares."""

import array
import ctypes
import datetime
import inspect
import math
import pydoc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis.extra.numpy import mutually_broadcastable_shapes

import geodesic_core as geo
from tests.helpers.elementwise import every_function, numbers_used
from tests.helpers.pairs import pairs
from tests.helpers.support import same_bits

VALUES = np.arange(40.0)


def first(result):
    return result[0] if isinstance(result, tuple) else result


def unaligned(values):
    moved = np.zeros(values.nbytes + 1, np.uint8)[1:].view(float)
    moved[:] = values
    return moved


def packed_field(values):
    records = np.zeros(len(values), "i1,f8")
    records["f1"] = values
    return records["f1"]


@every_function
@pytest.mark.parametrize(
    "kind", [int, Decimal, Fraction, np.float32, np.uint8, np.longdouble, np.float64, np.array]
)
def test_every_kind_of_number_gives_a_float(function, kind):
    result = function(kind(10), kind(20), 30.0, kind(40))
    assert result == function(10.0, 20.0, 30.0, 40.0)
    assert type(first(result)) is float


@every_function
@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        memoryview,
        unaligned,
        packed_field,
        lambda x: array.array("f", x),
        lambda x: [Decimal(int(v)) for v in x],
        lambda x: np.repeat(x, 3)[::3],
        lambda x: x[::-1].copy()[::-1],
        lambda x: np.frombuffer(x.tobytes()),
        *(lambda x, t=t: x.astype(t) for t in ["f2", "f4", ">f8", ">f4", "i1", "u8", "g", "O"]),
    ],
)
def test_every_kind_of_array_gives_the_same_bits(function, convert):
    given = convert(VALUES)
    assert same_bits(function(given, 5, 30, given), function(VALUES, 5, 30, VALUES))
    assert np.array_equal(np.asarray(given, float), np.arange(40))


def test_float32_is_computed_in_float64():
    rows = np.float32(pairs("random", 50_000))
    assert same_bits(geo.distance(*rows), geo.distance(*rows.astype(float)))


def test_fortran_order_and_memory_maps(tmp_path):
    grid = VALUES.reshape(5, 8)
    np.save(tmp_path / "grid.npy", np.asfortranarray(grid))
    result = geo.distance(np.load(tmp_path / "grid.npy", mmap_mode="r"), grid, 0, 0)
    assert type(result) is np.ndarray
    assert same_bits(result, geo.distance(VALUES, VALUES, 0, 0).reshape(5, 8))


@every_function
@pytest.mark.parametrize("empty", [[], np.empty(0), np.empty((3, 0), "f4")])
def test_empty(function, empty):
    assert first(function(empty, 0, 0, 0)).shape == np.shape(empty)


@given(mutually_broadcastable_shapes(num_shapes=4, min_side=0, max_side=4, max_dims=4))
def test_broadcasting(shapes):
    rng = np.random.default_rng(0)
    arrays = [rng.uniform(-90, 90, shape) for shape in shapes.input_shapes]
    expected = [geo.distance(*row) for row in np.broadcast(*arrays)]
    assert same_bits(geo.distance(*arrays), np.reshape(expected, shapes.result_shape))


@every_function
@pytest.mark.parametrize("position", range(4))
@pytest.mark.parametrize("null", [math.nan, None, pd.NA, np.ma.masked])
def test_a_missing_value_affects_its_row_alone(function, position, null):
    position %= numbers_used(function)
    arguments = [VALUES, VALUES + 1, VALUES + 2, VALUES + 3]
    clean = np.atleast_2d(function(*arguments))[:3]
    arguments[position] = [null if i == 7 else v for i, v in enumerate(arguments[position])]
    result = np.atleast_2d(function(*arguments))[:3]
    assert np.isnan(result[:, 7]).all()
    assert same_bits(np.delete(result, 7, axis=1), np.delete(clean, 7, axis=1))
    assert math.isnan(first(function(*[math.nan if i == position else 1 for i in range(4)])))


@every_function
def test_masked_arrays_give_masked_arrays(function):
    lat = np.ma.array([10, 999, 30], mask=[0, 1, 0])  # what a mask hides is never checked
    lon = np.ma.array([[1.0], [np.inf]], mask=[[0], [1]])
    result = first(function(lat, lon, 5, 6))
    assert result.mask.tolist() == [[False, True, False], [True, True, True]]
    assert same_bits(result.compressed(), first(function([10, 30], 1, 5, 6)))
    assert lat.data.tolist() == [10, 999, 30]
    assert first(function(np.ma.masked, 0, 0, 0)) is np.ma.masked
    assert isinstance(first(function(np.ma.array([1.0]), 0, 0, 0)), np.ma.MaskedArray)


@every_function
@pytest.mark.parametrize("position", range(4))
@pytest.mark.parametrize("value", [math.inf, -math.inf])
def test_infinities(call, function, position, value):
    row = [value if i == position % numbers_used(function) else 1.0 for i in range(4)]
    with pytest.raises(ValueError, match=r"is -?inf, but must be finite"):
        call(function, *row)
    assert math.isnan(first(call(function, *row, errors="coerce")))


@every_function
@pytest.mark.parametrize("lat", [math.nextafter(90, 91), -91, 1e300])
def test_latitudes_beyond_a_pole(call, function, lat):
    with pytest.raises(ValueError, match=r"lat1?(\[0\])? is .*, outside \[-90, 90\]"):
        call(function, lat, 0, 1, math.nan)
    assert math.isnan(first(call(function, lat, 0, 1, 1, errors="coerce")))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((0, 0, [1, -95.35, 200], 29.97), r"^lat2\[1\] is -95.35, .* longitude swapped\?"),
        (([-90.125, 90.125], 10, 0, 0), r"^lat1\[0\] is -90.125, [^?]* clip latitudes"),
        (([-90.07, -95.35], 29.97, 0, 0), r"^lat1\[0\] is -90.07, .* longitude swapped\?"),
        ((0, 0, [1, 95], [0, 120]), r"^lat2\[1\] is 95.0, outside \[-90, 90\]$"),
        (([0, 0, 91], [0, math.inf, 0], 0, 0), r"^lon1\[1\] is inf"),
        ((np.asfortranarray([[0, 0, 92], [91, 0, 0]]), 100, 0, 0), r"^lat1\[0, 2\] is 92.0"),
        ((0, 10**400, 0, 0), "^lon1 is inf"),
        (([1, 2], [1, 2, 3], 0, 0), r"do not broadcast together: lat1 \(2,\), lon1 \(3,\)"),
        ((0, [[1, 2], [3]], 0, 0), "^lon1 takes a number or a rectangular array"),
    ],
)
def test_value_errors_name_the_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        geo.distance(*arguments)


def test_masks_inside_sequences():
    hidden = np.ma.array([-999, 0], mask=[1, 0])
    assert same_bits(
        geo.distance([[hidden], [(0, np.ma.masked)]], 0, 0, 0), [[[np.nan, 0]], [[0, np.nan]]]
    )


@pytest.mark.parametrize("others", [[], [1.0], [np.zeros(3)]], ids=str)
@pytest.mark.parametrize("times", [1, 2, 1000])
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("lat1", lambda x: geo.distance(x, 0, 0, 0)),
        ("lon2", lambda x: geo.cdist(0, 0, 0, x)),
        ("k", lambda x: geo.PointIndex(0, 0).nearest(0, 0, x)),
        ("ids", lambda x: geo.leg_lengths([1, 2], 0, x)),
        ("geometries", lambda x: geo.shapes.area(x)),
    ],
)
def test_a_list_that_holds_itself(name, function, times, others):
    endless = [*others]
    endless += [endless] * times
    with pytest.raises(ValueError, match=f"{name} is not a rectangular array: it holds itself"):
        function(endless)


def test_a_buffer_of_null_pointers_is_missing():
    objects = (ctypes.py_object * 3)(1.0)
    assert same_bits(geo.distance(objects, 0, 1, 0), [0, np.nan, np.nan])
    assert same_bits(geo.cdist(objects, 0, 1, 0), [[0], [np.nan], [np.nan]])


@pytest.mark.parametrize("make", [geo.PointIndex, geo.Route])
def test_too_many_broadcast_points_are_refused_without_a_scan(make):
    with pytest.raises(MemoryError, match="1,000,000,000,000,000 points would take"):
        make(np.broadcast_to(1.0, 10**15), 0)


def test_an_error_in_a_broadcast_view_gives_its_first_index():
    with pytest.raises(ValueError, match=r"^lat1\[0, 2\] is 95"):
        geo.distance(np.broadcast_to([0, 0, 95], (4, 3)), 0, 0, 0)


def test_a_pole_rounded_to_float32():
    with pytest.raises(ValueError, match="a pole rounded to float32"):
        geo.distance(np.radians(np.float32([90])), 0, 0, 0, radians=True)


def test_degrees_given_as_radians():
    with pytest.raises(ValueError, match=r"outside \[-pi/2, pi/2\]. Is it in degrees"):
        geo.distance(45, 10, 0, 0, radians=True)


@pytest.mark.parametrize(
    "value",
    [
        "10",
        b"10",
        None,
        1j,
        {1.0},
        ["10"],
        [1, None, "2"],
        np.array([1j]),
        np.array(["2020"], "M8[D]"),
        np.timedelta64(1, "s"),
        datetime.date(2020, 1, 1),
        (x for x in [1.0]),
    ],
    ids=lambda value: type(value).__name__,
)
def test_things_that_are_not_real_numbers(value):
    with pytest.raises(TypeError, match=r"^lon2 takes real numbers, not "):
        geo.distance(0, 0, 0, value)


def test_raw_bytes_are_refused_with_a_remedy_that_works():
    raw = np.array([40.0, 10.0]).tobytes()
    with pytest.raises(TypeError, match=r'pass memoryview\(lat2\)\.cast\("d"\)'):
        geo.distance(0, 0, raw, 0)
    with pytest.raises(ValueError, match=r'pass memoryview\(lat2\)\.cast\("d"\)'):
        geo.distance(0, 0, memoryview(np.array([40.77]).tobytes()), 0)
    assert same_bits(
        geo.distance(0, 0, memoryview(raw).cast("d"), 0), geo.distance(0, 0, [40, 10], 0)
    )


@pytest.mark.parametrize(
    ("option", "value", "error", "message"),
    [
        ("unit", "furlong", ValueError, "unit must be one of m, km, mi, nmi, ft"),
        ("unit", [], ValueError, "unit must be one of"),
        ("ellipsoid", "WGS-85", ValueError, "unknown ellipsoid 'WGS-85'.*WGS84"),
        ("ellipsoid", (6378137, 0), TypeError, "ellipsoid must be an Ellipsoid or a name"),
        ("errors", "ignore", ValueError, "errors must be 'raise' or 'coerce'"),
        ("radians", "no", TypeError, "radians must be True or False"),
        ("workers", 0, ValueError, "workers must be positive, or -1"),
        ("workers", -2, ValueError, "workers must be positive, or -1"),
        ("workers", 1.5, TypeError, "workers must be an integer"),
        ("units", "km", TypeError, "unexpected keyword argument 'units'"),
    ],
)
def test_bad_options(option, value, error, message):
    with pytest.raises(error, match=message):
        geo.distance(0, 0, 1, 1, **{option: value})


@pytest.mark.parametrize(
    ("unit", "metres"), [("km", 1000), ("mi", 1609.344), ("nmi", 1852), ("ft", 0.3048)]
)
def test_units(call, unit, metres):
    degree = 6378137 * math.pi / 180 / metres  # along the equator
    for function in geo.distance, geo.inverse, geo.vincenty.inverse:
        assert first(call(function, 0, 0, 0, 1, unit=unit)) == pytest.approx(degree, rel=1e-11)
    assert call(geo.spherical.haversine, 0, 0, 0, 1, radius=6378137, unit=unit) == pytest.approx(
        degree
    )
    for function in geo.direct, geo.vincenty.direct:
        assert call(function, 0, 0, 90, degree, unit=unit).lon == pytest.approx(1, rel=1e-12)


def test_options_mean_the_same_on_the_compiled_path():
    for function, options in (
        (geo.inverse, {"ellipsoid": "Mars", "unit": "ft", "radians": True, "workers": 2}),
        (geo.spherical.haversine, {"radius": 5, "errors": "coerce"}),
    ):
        assert function(1, 2, 0, 4, **options) == function.__wrapped__(1, 2, 0, 4, **options)
    with pytest.raises(TypeError, match="radians must be True or False"):
        geo.inverse(1, 2, 0, 4, ellipsoid="Mars", unit="ft", radians=1, workers=2)
    with pytest.raises(TypeError, match="unexpected keyword argument 'radius'"):
        geo.distance(1, 2, 3, 4, radius=5)


def test_functions_introspect_as_functions():
    assert inspect.isroutine(geo.distance)
    assert inspect.signature(geo.distance).parameters["unit"].default == "m"
    assert "shortest path" in pydoc.render_doc(geo.distance)


def test_arguments_by_keyword():
    assert geo.distance(lon2=4, lat2=3, lon1=2, lat1=1) == geo.distance(1, 2, 3, 4)
    with pytest.raises(TypeError, match="missing 1 required"):
        geo.distance(1, 2, 3)
