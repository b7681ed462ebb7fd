"""Callers in Numba."""

import ctypes
import pickle

import numba
import numpy as np
import pytest
from llvmlite import binding

import geodesic_core as geo
from geodesic_core import numba as jit
from tests.helpers.pairs import mixed
from tests.helpers.support import run_python, same_bits

ROWS = np.append(np.transpose(mixed(300)), [[91, 0, 0, 0], [0, np.nan, 0, 0]], axis=0).copy()
MARS = geo.Ellipsoid.named("Mars")


@pytest.mark.filterwarnings("ignore:.*TBB threading layer")
def test_numba_in_parallel():
    @numba.njit(parallel=True)
    def solve(rows):
        out = np.empty((7, len(rows)))
        for i in numba.prange(len(rows)):
            a, b, c, d = rows[i]
            out[0, i] = jit.distance(a, b, c, d)
            line = jit.inverse(a, b, c, d)
            out[1, i], out[2, i], out[3, i] = line.distance, line.azimuth, line.back_azimuth
            out[4, i], out[5, i], out[6, i] = jit.direct(a, b, d, 5_000_000)
        return out

    a, b, c, d = ROWS.T
    expected = [
        geo.distance(a, b, c, d, errors="coerce"),
        *geo.inverse(a, b, c, d, errors="coerce"),
        *geo.direct(a, b, d, 5e6, errors="coerce"),
    ]
    assert same_bits(solve(ROWS), expected)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("name", jit.__all__)
def test_arrays_have_the_bits_of_the_array_call(name):
    ours, python = getattr(jit, name), getattr(geo, name)
    for n in 0, 1, 2, 30, None:
        for body in MARS, geo.Ellipsoid(9, -0.1):
            x = ROWS.T[:, :n].copy()
            assert same_bits(ours(*x, body), python(*x, ellipsoid=body, errors="coerce"))


@pytest.mark.sweep(0)
@pytest.mark.parametrize(
    "x",
    [
        (np.array([10]), np.array(20.5), ROWS[::-1, 2], ROWS[:, 3].astype(np.float32)),
        (ROWS[:5, :1], 3, np.broadcast_to(ROWS[:7, 2], (5, 7)), ROWS[:7, 3]),
    ],
    ids=["one dimension", "two"],
)
def test_arrays_broadcast_in_any_type_and_layout(x):
    assert same_bits(jit.inverse(*x), geo.inverse(*x, errors="coerce"))


def test_unequal_lengths_are_reported():
    with pytest.raises(ValueError, match="the arrays differ in length"):
        jit.distance(np.ones(3), np.ones(3), np.ones(2), np.ones(3))


@pytest.mark.sweep(0)
@pytest.mark.filterwarnings("ignore:.*TBB threading layer")
def test_every_way_to_give_an_ellipsoid_works_in_parallel():
    @numba.njit(parallel=True)
    def solve(rows, body, name):
        out = np.empty((5, len(rows)))
        for i in numba.prange(len(rows)):
            a, b, c, d = rows[i]
            out[0, i] = jit.distance(a, b, c, d, body)
            out[1, i] = jit.distance(a, b, c, d, MARS)
            out[2, i] = jit.distance(a, b, c, d, ellipsoid="mars")
            out[3, i] = jit.distance(a, b, c, d, name)
            out[4, i] = jit.distance(a, b, c, rows[i, 3:], MARS)[0]
        return out

    expected = geo.distance(*ROWS.T, ellipsoid=MARS, errors="coerce")
    assert same_bits(solve(ROWS, MARS, "Mars"), [expected] * 5)


def test_an_ellipsoid_may_be_optional():
    choose = numba.njit(lambda mars: jit.distance(1, 2, 3, 4, MARS if mars else None))
    assert choose(True) == geo.distance(1, 2, 3, 4, ellipsoid=MARS)
    assert choose(False) == geo.distance(1, 2, 3, 4)


@pytest.mark.filterwarnings("ignore:First-class function type")
def test_they_are_still_functions_of_four_numbers():
    signature, expected = numba.f8(*[numba.f8] * 4), geo.distance(1, 2, 3, 4)
    assert numba.vectorize([signature])(jit.distance)([1.0], 2, 3, 4).tolist() == [expected]
    assert numba.cfunc(signature)(jit.distance.py_func).ctypes(1, 2, 3, 4) == expected
    call = numba.njit(numba.f8(numba.types.FunctionType(signature)))(lambda f: f(1, 2, 3, 4))
    assert call(jit.distance) == expected
    assert pickle.loads(pickle.dumps(jit.distance)) is jit.distance


def test_they_work_with_the_compiler_turned_off():
    code = """
        from geodesic_core.numba import distance, inverse
        print(distance(1, 2, 3, 4), inverse(1, 2, 3, 4, "Mars").distance, distance(91, 2, 3, 4))
    """
    found = [*map(float, run_python(code, NUMBA_DISABLE_JIT="1").stdout.split())]
    assert same_bits(found[:2], [geo.distance(1, 2, 3, 4, ellipsoid=e) for e in (geo.WGS84, MARS)])
    assert np.isnan(found[2])


def test_an_unfit_ellipsoid_is_refused():
    with pytest.raises(ValueError, match="unknown ellipsoid 'Vulcan'"):
        jit.distance(1, 2, 3, 4, "Vulcan")
    with pytest.raises((ValueError, numba.TypingError), match="unknown ellipsoid 'Vulcan'"):
        numba.njit(lambda: jit.distance(1, 2, 3, 4, "Vulcan"))()
    with pytest.raises(numba.TypingError, match="must be an Ellipsoid or a name, not float64"):
        jit.distance(1, 2, 3, 4, 6378137.0)


@pytest.mark.sweep(0)
def test_numba_can_cache_a_caller(tmp_path):
    (tmp_path / "user.py").write_text("""
import numba, numpy as np
from geodesic_core import SPHERE
from geodesic_core.numba import distance
@numba.njit(cache=True)
def f(x, body):
    row = distance(np.full(1, x), 2, 3, 4, "Moon")[0]
    return distance(x, 2, 3, 4), distance(x, 2, 3, 4, SPHERE), row, distance(x, 2, 3, 4, body)
""")
    code = f"""
        import sys; sys.path.insert(0, {str(tmp_path)!r})
        from geodesic_core import Ellipsoid
        from user import f
        print(*f(1.0, Ellipsoid(5, 0.1)), sum(f.stats.cache_hits.values()))
    """
    bodies = geo.WGS84, geo.SPHERE, "Moon", geo.Ellipsoid(5, 0.1)
    expected = [geo.distance(1, 2, 3, 4, ellipsoid=body) for body in bodies]
    for hits in 0, 1:
        assert [*map(float, run_python(code).stdout.split())] == [*expected, hits]


def test_the_entry_point_in_released_caches_still_answers():
    kind = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_void_p)
    row = np.array([1.0, 2, 3, 4])
    kind(binding.address_of_symbol("geodesic_core_row_v1"))(1, row.ctypes.data)
    assert same_bits(row[:3], geo.inverse(1, 2, 3, 4))


def test_without_numba_the_error_names_the_extra():
    code = "import sys; sys.modules['numba'] = None; import geodesic_core.numba"
    assert "with its 'numba' extra" in run_python(code, check=False).stderr


@pytest.mark.parametrize("value", [np.ones(3, complex), 1j, "1", (1.0, 2.0)], ids=repr)
def test_numba_refuses_what_is_not_a_number(value):
    for function in jit.distance, jit.inverse, jit.direct:
        with pytest.raises(numba.TypingError, match="takes real numbers"):
            function(1, value, 3, 4)
