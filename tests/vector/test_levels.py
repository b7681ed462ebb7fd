"""The choice of instruction set, and the default numerical tests again at each lower one."""

import platform
import tomllib
from pathlib import Path

import pytest

import geodesic_core as geo
from tests.helpers.support import ROOT, run_python

LADDER = ["neon"] if geo.simd_level() == "neon" else ["avx512", "avx2", "sse2"]
LADDER.append("scalar")
PRINT_LEVEL = "import geodesic_core as geo; print(geo.simd_level())"


@pytest.mark.slow
@pytest.mark.parametrize("level", LADDER[LADDER.index(geo.simd_level()) + 1 :])
def test_numerical_tests_pass_at_level(level):
    arguments = ["-qx", "--numprocesses=2", "tests/ops"]
    code = f"{PRINT_LEVEL}; import pytest; raise SystemExit(pytest.main({arguments}))"
    # The sweeps among them run their samples.
    done = run_python(code, timeout=3600, GEODESIC_CORE_SIMD=level)
    assert done.stdout.split()[0] == level


@pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"), reason="reads /proc/cpuinfo"
)
def test_the_best_level_is_chosen():
    flags = set(Path("/proc/cpuinfo").read_text().split())
    best = "avx512" if "avx512dq" in flags else "avx2" if {"avx2", "fma"} <= flags else "sse2"
    assert run_python(PRINT_LEVEL, GEODESIC_CORE_SIMD="").stdout.strip() == best


def test_an_unknown_level_is_refused():
    error = run_python(PRINT_LEVEL, check=False, GEODESIC_CORE_SIMD="avx3").stderr
    assert "GEODESIC_CORE_SIMD is 'avx3'; it takes avx512" in error


@pytest.mark.parametrize("cap", ["scalar", ""])
def test_the_release_refuses_a_wheel_that_runs_one_lane(cap):
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["cibuildwheel"]
    module = settings["test-command"][0].removeprefix("python -m ")
    code = f"import runpy; runpy.run_module({module!r}, run_name='__main__')"
    done = run_python(code, check=False, GEODESIC_CORE_SIMD=cap)
    assert done.returncode == (done.stdout.split()[-1] == "scalar")
    assert done.returncode or not cap
