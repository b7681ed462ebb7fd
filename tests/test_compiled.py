"""Callers in Cython and in Numba."""

import shutil
import sys

import numba
import numpy as np
import pytest

import geodesic_core as geo
from geodesic_core import numba as jit

from .pairs import mixed
from .support import ROOT, run_python, same_bits

ROWS = np.append(np.transpose(mixed(100)), [[91, 0, 0, 0], [0, np.nan, 0, 0]], axis=0).copy()


@pytest.mark.parametrize("pxd", ["installed", "released"])
def test_a_separate_extension_calls_the_pxd_in_prange(tmp_path, pxd):
    # Built against the released declarations, it is the binary that a user already has.
    include = [str(ROOT / "tests/released")] if pxd == "released" else []
    shutil.copy(ROOT / "tests/data/caller.pyx", tmp_path)
    np.save(tmp_path / "rows.npy", ROWS)
    openmp = ["-fopenmp"] if sys.platform == "linux" else []
    done = run_python(f"""
        import os, sys, numpy as np
        from Cython.Build import Dependencies, cythonize
        from setuptools import Extension, setup
        os.chdir({str(tmp_path)!r})
        flags = dict(extra_compile_args={[*openmp, "-O0"]}, extra_link_args={openmp})
        extension = Extension("caller", ["caller.pyx"], **flags)
        modules = cythonize([extension], language_level=3, include_path={include})
        print(Dependencies.create_dependency_tree().all_dependencies("caller.pyx"))
        setup(ext_modules=modules, script_args=["build_ext", "--inplace"])
        sys.path.insert(0, os.getcwd())
        import caller
        out = np.empty(({len(ROWS)}, 22))
        caller.run(np.load("rows.npy"), out, "Mars", 1000)
        np.save("out.npy", out)
    """)
    assert ("released/geodesic_core" in done.stdout) == (pxd == "released")

    def in_python(a, b, c, d):
        coerce, mars = {"errors": "coerce"}, {"errors": "coerce", "ellipsoid": "Mars"}
        return [
            geo.distance(a, b, c, d, **coerce),
            geo.distance(a, b, c, d, **mars),
            *geo.inverse(a, b, c, d, **mars),
            *geo.direct(a, b, d, c, **mars),
            geo.spherical.law_of_cosines(a, b, c, d, 1000, **coerce),
            geo.spherical.haversine(a, b, c, d, **coerce),
            geo.spherical.vincenty(a, b, c, d, 1000, **coerce),
            *geo.vincenty.inverse(a, b, c, d, **mars),
            *geo.vincenty.direct(a, b, d, c, **mars),
            geo.distance(a, b, c, d, **mars),
        ]

    assert same_bits(np.load(tmp_path / "out.npy"), [in_python(*row) for row in ROWS.tolist()])


def test_the_manuals_example_compiles(tmp_path):
    page = (ROOT / "docs/compiled.md").read_text(encoding="utf-8")
    (tmp_path / "example.pyx").write_text(page.split("```cython")[1].split("```")[0])
    run_python(f"from Cython.Build import cythonize; cythonize({str(tmp_path / 'example.pyx')!r})")
    assert "cython_api" in (tmp_path / "example.c").read_text()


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


def test_numba_can_cache_a_caller(tmp_path):
    (tmp_path / "user.py").write_text(
        "import numba\nfrom geodesic_core.numba import distance\n"
        "@numba.njit(cache=True)\ndef f(x):\n    return distance(x, 2, 3, 4)\n"
    )
    code = f"""
        import sys; sys.path.insert(0, {str(tmp_path)!r})
        from user import f
        print(f(1.0), sum(f.stats.cache_hits.values()))
    """
    for hits in 0, 1:
        assert run_python(code).stdout.split() == [str(geo.distance(1, 2, 3, 4)), str(hits)]


def test_without_numba_the_error_names_the_extra():
    code = "import sys; sys.modules['numba'] = None; import geodesic_core.numba"
    assert "with its 'numba' extra" in run_python(code, check=False).stderr


@pytest.mark.parametrize("value", [np.ones(3), 1j, "1", (1.0, 2.0)], ids=repr)
def test_numba_refuses_what_is_not_a_number(value):
    for function in jit.distance, jit.inverse, jit.direct:
        with pytest.raises(numba.TypingError, match="takes real numbers"):
            function(1, value, 3, 4)
