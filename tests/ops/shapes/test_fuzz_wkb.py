"""Damaged WKB and damaged Arrow offsets. `.ci/sanitize` runs these with the sanitizers too.

FUZZ_SECONDS makes each test go on for that long, through further seeds.
"""

import ctypes
import itertools
import os
import random
import struct
import time

import numpy as np
import pyarrow as pa
import pytest
import shapely

from geodesic_core import leg_lengths, shapes
from tests.helpers.sweeps import size
from tests.helpers.wkb import objects, random_wkb

WORDS = 0, 1, 2, 3, 4, 7, 8, 1002, 3007, 2**28, 2**29 + 3, 2**31 - 1, 2**31 + 1, 2**32 - 1
NUMBERS = 0, 90, -90, 180, -180, 90 + 1e-10, 1e300, 5e-324, np.nan, np.inf

# Shapely lets these pass. It also takes an unknown byte order, or stray bits in a type, for others.
STRICTER = "trailing", "byte order", "unknown type", "curved", "hex text", "WKT text", "GeoPackage"


def seeds():
    deadline = time.monotonic() + float(os.environ.get("FUZZ_SECONDS", 0))
    for seed in itertools.count():
        if seed > 1 and time.monotonic() > deadline:
            return print(f"{seed} seeds")
        yield random.Random(seed)


def damaged(rng):
    value = bytearray(random_wkb(rng))
    for _ in range(rng.choice([0, 1, 1, 1, 2, 4])):
        at = rng.choice([0, 1, 5, 9, 10, 13, 14, *[rng.randint(0, len(value))] * 5])
        new, replaced = rng.choice(
            [
                (struct.pack(rng.choice("<>") + "I", rng.choice(WORDS)), 4),
                (struct.pack(rng.choice("<>") + "d", rng.choice(NUMBERS)), 8),
                (rng.randbytes(1), rng.randint(0, 1)),
                (b"", rng.choice([1, 4, 16, len(value)])),
                (random_wkb(rng), rng.choice([0, len(value)])),
            ]
        )
        value[at : at + replaced] = new
    return bytes(value)


def cause_of(value):
    try:
        shapes.length(value, ellipsoid="WGS84")
    except ValueError as error:
        return str(error)
    return ""


@pytest.mark.sweep
def test_damaged_values_are_refused_or_read_as_shapely_reads_them():
    for rng in seeds():
        causes = {
            value: cause_of(value) for value in (damaged(rng) for _ in range(size(300, 1500)))
        }
        values = objects([value for value, cause in causes.items() if "CRS" not in cause])
        refused = np.array(["cannot be read" in causes[value] for value in values])
        assert 0.2 < refused.mean() < 0.8
        assert np.isnan(shapes.area(values[refused], errors="coerce", ellipsoid="WGS84")).all()
        with np.errstate(all="ignore"):
            for value in values[refused]:
                if not any(words in causes[value] for words in STRICTER):
                    assert not is_read_by_shapely(value), (value, causes[value])
            values = values[~refused]
            read = shapely.from_wkb(values)
        same_crs = np.isin(shapely.get_srid(read), [0, 4326])
        values, read = values[same_crs], read[same_crs]
        for given in values, pa.array(values, pa.binary_view()):
            for job in shapes.length, shapes.area, to_a_line:
                found, expected = (job(each, errors="coerce") for each in (given, read))
                np.testing.assert_array_equal(found, expected)


def is_read_by_shapely(value):
    try:
        return shapely.from_wkb(value, on_invalid="ignore") is not None
    except NotImplementedError:
        return False


def to_a_line(given, **options):
    return shapes.distance(given, shapely.LineString([(0, 0), (25, 60)]), **options)


def test_damaged_offsets_spoil_only_their_own_rows():
    land = shapely.multipolygons(
        shapely.box(np.arange(60), 0, np.arange(60) + 0.5, 1).reshape(-1, 2)
    )
    expected, (_, xy, offsets) = shapes.area(land), shapely.to_ragged_array(land)
    for rng in seeds():
        for _ in range(60):
            column = pa.StructArray.from_arrays([*map(pa.array, xy.T)], ["x", "y"])
            for level in offsets:
                column = pa.ListArray.from_arrays(level.astype(np.int32), column)
            column = rng.choice(
                [
                    column,
                    *(pa.array(shapely.to_wkb(land), t) for t in (pa.binary(), pa.binary_view())),
                ]
            )
            place = rng.choice([1, 3, 5]) if pa.types.is_list(column.type) else 1
            word = column.buffers()[place].address + 4 * rng.randint(1, len(land) - 1)
            ctypes.c_uint32.from_address(word).value = rng.choice(WORDS)
            assert (np.asarray(shapes.area(column, errors="coerce")) != expected).sum() <= 2


def overwrite(buffer, place, kind, value):
    kind.from_address(buffer.address + place * ctypes.sizeof(kind)).value = value


@pytest.mark.parametrize("word", WORDS)
@pytest.mark.parametrize("chunks", [1, 4])
def test_a_damaged_dictionary(word, chunks):
    lines = shapely.linestrings([[(0, 0), (x, 0)] for x in range(1, 9)])
    for part in "dictionary", "indices":
        column = pa.array(shapely.to_wkb(lines)).dictionary_encode()
        overwrite(getattr(column, part).buffers()[1], 3, ctypes.c_uint32, word)
        column = pa.chunked_array(
            [column[at : at + 8 // chunks] for at in range(0, 8, 8 // chunks)]
        )
        found = np.asarray(shapes.length(column, errors="coerce"))
        assert (found != shapes.length(lines)).sum() <= 2
    ids = pa.array([*"abcdefgh"]).dictionary_encode()
    overwrite(ids.dictionary.buffers()[1], 3, ctypes.c_uint32, 1 << 30)
    with pytest.raises(ValueError, match="ffset"):
        leg_lengths(np.arange(8), 0, ids)


@pytest.mark.parametrize("type_id", [0, 5, 127, -1, -128])
def test_short_chunks_of_a_union_with_an_unknown_type(type_id):
    points = pa.StructArray.from_arrays([np.arange(8.0), np.zeros(8)], ["x", "y"])
    ids, rows = pa.array([1] * 8, pa.int8()), pa.array(range(8), pa.int32())
    column = pa.UnionArray.from_dense(ids, rows, [points], None, [1])
    overwrite(column.buffers()[1], 3, ctypes.c_int8, type_id)
    column = pa.chunked_array([column[at : at + 2] for at in range(0, 8, 2)])
    assert np.flatnonzero(to_a_line(column, errors="coerce").is_null()).tolist() == [3]
    with pytest.raises(ValueError, match=r"a\[3\] cannot be read"):
        to_a_line(column)
