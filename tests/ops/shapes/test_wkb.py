"""WKB as Python's bytes. Shapely's reader, and our answers for what it reads, are the reference."""

import itertools
import pickle
import struct

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geodata import countries
from tests.helpers.processes import seconds_to_interrupt
from tests.helpers.support import run_python, same_bits
from tests.helpers.wkb import DIMENSIONS, ORDERS, SAMPLES, described, objects, write

VALUES = shapely.to_wkb(SAMPLES)
BOX = shapely.box(0, 0, 1, 1)
LINE = write((2, [[0, 0], [1, 1]]))


def with_srid(geometry, srid):
    return write(described(geometry), extended=True, srid=srid)


def nested(depth):
    return struct.pack("<BII", 1, 7, 1) * depth + LINE


@pytest.mark.parametrize(
    "dialect", [*itertools.product(ORDERS, DIMENSIONS, [False, True], [4326])], ids=str
)
def test_each_dialect_gives_the_bits_of_the_shapely_path(dialect):
    values = objects([g if g is None else write(described(g), *dialect) for g in SAMPLES])
    for measure in shapes.length, shapes.area:
        assert same_bits(measure(values), measure(SAMPLES))
        assert same_bits([*map(measure, values)], measure(SAMPLES))
    expected = shapes.distance(SAMPLES[:, None], SAMPLES)
    assert same_bits(shapes.distance(values[:, None], values), expected)
    assert same_bits(shapes.distance(values, SAMPLES[::-1]), expected[:, ::-1].diagonal())


@pytest.mark.parametrize("workers", [1, 2])
def test_real_and_lopsided_data(workers):
    land = countries().geometry.to_numpy()
    dots = shapely.buffer(shapely.points(np.arange(170), 0), 0.1, quad_segs=1)
    land = np.concatenate([np.tile(land, 30), np.tile(dots, 100)])  # past both limits of a batch
    for measure in shapes.length, shapes.area:
        assert same_bits(measure(shapely.to_wkb(land), workers=workers), measure(land))
    some, values = land[5000:10_000], shapely.to_wkb(land[5000:10_000])
    found = shapes.distance(values, values[::-1], workers=workers)
    assert same_bits(found, shapes.distance(some, some[::-1]))


@pytest.mark.parametrize(
    "make",
    [
        lambda given: shapes.buffer(given, 5000),
        lambda given: shapes.densify(given, 200_000),
        lambda given: shapes.shortest_line(given, shapely.Point(49, 0)),
        lambda given: shapes.shortest_line(given[:, None], given),
    ],
)
def test_geometries_come_back_as_wkb(make):
    assert make(VALUES).tolist() == shapely.to_wkb(make(SAMPLES), flavor="iso").tolist()


def test_heights_are_interpolated_and_written_as_iso():
    dense = shapes.densify(shapely.LineString([(0, 0, 0), (1, 0, 10)]).wkb, 60_000)
    assert dense[:5] == struct.pack("<BI", 1, 1002)
    assert shapely.from_wkb(dense).coords[1] == pytest.approx((0.5, 0, 5))


@pytest.mark.parametrize("null", [None, np.nan, pd.NA])
@pytest.mark.parametrize("item", [bytes, bytearray, memoryview])
@pytest.mark.parametrize("container", [list, tuple, objects, lambda x: [x, x]])
def test_containers_of_objects(container, item, null):
    found = shapes.area(container([null, item(BOX.wkb), item(BOX.wkb)]))
    assert same_bits(found, shapes.area(container([None, BOX, BOX])))
    assert shapes.area(item(BOX.wkb)) == shapes.area(BOX)


def test_numpy_strings_keep_the_zeros_that_end_a_value():
    strings = np.array([BOX.wkb, LINE, shapely.Point(1, 0).wkb])
    assert strings.dtype.kind == "S"
    assert same_bits(shapes.length(strings), [shapes.length(BOX), shapes.length(LINE), 0])
    masked = shapes.length(np.ma.MaskedArray(strings, [0, 1, 0]))
    assert masked.tolist() == [shapes.length(BOX), None, 0]
    assert shapes.densify(strings, 1e6).tolist() == [BOX.wkb, LINE, shapely.Point(1, 0).wkb]


def test_a_series_keeps_its_labels():
    column = pd.Series([BOX.wkb, None], ["b", "a"])
    pd.testing.assert_series_equal(
        shapes.area(column), pd.Series([shapes.area(BOX), None], ["b", "a"])
    )
    assert shapes.buffer(column, 10).to_dict() == {"b": shapes.buffer(BOX, 10).wkb, "a": None}
    others = geopandas.GeoSeries([BOX, BOX], ["b", "a"], crs=4326)
    assert shapes.shortest_line(column, others).crs == 4326
    with pytest.raises(ValueError, match="different indexes"):
        shapes.distance(column, column[::-1])


def test_the_srid_is_the_crs():
    clarke = geo.Ellipsoid(6378206.4, 1 - 6356583.8 / 6378206.4)
    values = [None] * 20_000 + [with_srid(BOX, 4267)]
    assert shapes.area(values)[-1] == pytest.approx(shapes.area(BOX, ellipsoid=clarke), rel=1e-14)
    with pytest.raises(ValueError, match="not in longitude and geodetic latitude"):
        shapes.area([with_srid(BOX, 4326), with_srid(BOX, 3857)])
    with pytest.warns(UserWarning, match="datums") as caught:
        shapes.distance(with_srid(BOX, 4326), with_srid(BOX, 4269))
    assert caught[0].filename == __file__
    tagged = [with_srid(BOX, 4269), BOX.wkb]
    for made in shapes.buffer(tagged, 5), shapes.shortest_line(BOX, tagged):
        assert shapely.get_srid(shapely.from_wkb(made)).tolist() == [4269, 0]


BAD = {
    "cut off: 5 more bytes are needed, but 0": b"",
    "cut off: 16 more": shapely.Point(1, 2).wkb[:-1],
    "cut off: 4 more": with_srid(BOX, 4326)[:7],
    "cut off or has too large a count: 5 items": BOX.wkb[:-8],
    "too large a count: 4294967295 items": struct.pack("<BII", 1, 2, 2**32 - 1) + bytes(32),
    "too large a count: 268435456 items": struct.pack(">BII", 0, 7, 2**28) + LINE,
    "1 trailing bytes": LINE + b"\0",
    "41 trailing bytes": LINE + LINE,
    "unknown type 17": write((17, [])),
    "unknown type 4002": write((4002, [])),
    r"curved part \(CircularString\)": write((7, [(8, [])]), dimensions="z"),
    "part of another type": write((6, [(2, [])])),
    "nested more than 100 deep": nested(101),
    "the byte 2": b"\2" + LINE[1:],
    "the byte 48": struct.pack("<BII", 1, 7, 1) + LINE.hex().encode(),
    "only one point": write((2, [[0, 0]])),
    "ring of only 2": write((3, [[[0, 0], [0, 0]]])),
    "not closed": write((3, [[[0, 0], [1, 0], [1, 1], [0, 1]]])),
    "empty shell": write((3, [[], described(BOX)[1][0]])),
    "hex text; decode it with bytes.fromhex": LINE.hex().encode(),
    "WKT text; parse it with shapely.from_wkt": BOX.wkt.encode(),
    "GeoPackage": b"GP\0\1" + bytes(4) + LINE,
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_bytes_name_their_row_and_cause_or_are_missing(cause):
    jobs = [
        shapes.length,
        shapes.area,
        lambda given, **options: shapes.distance(given, BOX, **options),
        lambda given, **options: shapes.distance(given, given, **options),
        lambda given, **options: shapes.buffer(given, 10, **options),
        lambda given, **options: shapes.densify(given, 1e6, **options),
        lambda given, **options: shapes.ShapeIndex([BOX]).nearest(given, **options).distances,
    ]
    for job, given in itertools.product(jobs, ([LINE, BAD[cause], LINE] * n for n in (1, 3))):
        with pytest.raises(ValueError, match=rf"\[1\] cannot be read: .*{cause}"):
            job(given)
        found, expected = job(given, errors="coerce"), job([LINE, None, LINE])
        assert repr(found[:3]) == repr(expected)
    with pytest.raises(ValueError, match=rf"the geometry cannot be read: .*{cause}"):
        shapes.area(BAD[cause])


def test_an_error_counts_rows_from_the_start_and_leaves_out_alone():
    values, out = objects([LINE] * 40_000).reshape(2, -1), np.zeros((2, 20_000))
    values[1, 19_000] = LINE[:-1]
    with pytest.raises(ValueError, match=r"geometries\[1, 19000\] cannot"):
        shapes.length(values, out=out)
    assert not out.any()
    values[1, 19_000] = write((2, [[0, 0], [0, 91]]))
    with pytest.raises(ValueError, match=r"latitude \(y\) of geometries\[1, 19000\] is 91"):
        shapes.length(values)


def test_nesting_up_to_the_limit_is_read_and_siblings_do_not_count():
    assert shapes.length(nested(100)) == shapes.length(LINE)
    assert shapely.from_wkb(shapes.densify(nested(100), 1e6)).length == 2**0.5
    siblings = struct.pack("<BII", 1, 7, 300) + nested(99) * 300
    assert shapes.length(siblings) == pytest.approx(300 * shapes.length(LINE))
    with pytest.raises(ValueError, match="nested more than"):
        shapes.length(nested(1_000_000))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (LINE.hex(), "not str: it is hex text"),
        ([LINE, LINE.hex()], "not str: it is hex text"),
        (pd.Series([BOX.wkt]), "not str: it is WKT text"),
        ([LINE, 3], "not int"),
        ([LINE, BOX], "mixes WKB with geometry objects"),
        ([BOX, LINE], "mixes WKB with geometry objects"),
    ],
)
def test_other_objects_are_refused_even_when_coercing(given, message):
    with pytest.raises(TypeError, match=message):
        shapes.length(given, errors="coerce")


def test_an_index_copies_its_values_and_pickles():
    values = [v and bytearray(v) for v in VALUES] + [b"junk", with_srid(BOX, 4326)]
    index = shapes.ShapeIndex(values, errors="coerce", unit="km")
    values[0][5:], values[3] = bytes(16), None
    expected = shapes.ShapeIndex([*SAMPLES, None, BOX], unit="km").nearest(SAMPLES, k=3)
    for each in index, pickle.loads(pickle.dumps(index)):
        assert all(map(same_bits, each.nearest(VALUES, k=3), expected))


def test_measures_and_indexes_need_no_shapely():
    code = f"""
        import pickle, sys
        sys.modules["shapely"] = sys.modules["pyproj"] = None
        import pyarrow as pa
        from geodesic_core import shapes
        for values in [{with_srid(BOX, 4326)!r}, None], pa.array([{BOX.wkb!r}, None]):
            index = pickle.loads(pickle.dumps(shapes.ShapeIndex(values)))
            found = shapes.area(values), shapes.distance(values, {LINE!r}), index.nearest(values)[0]
            print(*(part.tolist()[0] for part in found), shapes.length([None])[0])
    """
    assert run_python(code).stdout == f"{shapes.area(BOX)} 0.0 0.0 nan\n" * 2


def test_ctrl_c_stops_a_long_column():
    setup = "from tests.helpers.geodata import *; values = [countries().geometry[3].wkb] * 10**6"
    assert seconds_to_interrupt(setup, "geo.shapes.area(values)") < 1


def test_no_part_of_a_value_passes_for_the_whole():
    whole = shapely.GeometryCollection([*SAMPLES[:-1]]).wkb
    found = shapes.length([whole[:size] for size in range(len(whole) + 1)], errors="coerce")
    assert np.flatnonzero(~np.isnan(found)).tolist() == [len(whole)]
