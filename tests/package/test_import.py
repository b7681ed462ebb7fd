"""What importing the package does, and what it shows."""

import sysconfig
from importlib import metadata

import pytest

import geodesic_core as geo
from tests.helpers.support import run_python


def test_only_numpy_is_loaded():
    code = """
        import sys, numpy
        before = set(sys.modules)
        import geodesic_core as geo
        geo.distance([1, 2], 3, 4, 5), geo.cdist(1, 2, 3, 4), geo.polygon_area([1, 2, 3], [1, 3, 2])
        loaded = {name.partition(".")[0] for name in set(sys.modules) - before}
        print(*loaded - sys.stdlib_module_names)
    """
    loaded = run_python(code).stdout.split()
    assert {name for name in loaded if "cython" not in name} - {"numpy"} == {"geodesic_core"}


def test_the_public_names_are_those_declared():
    shown = {name for name in dir(geo) if not name.startswith("_")}
    assert shown - {"compat", "cython_api", "numba"} == set(geo.__all__)
    assert not hasattr(geo, "distances")


def test_version():
    assert geo.__version__ == metadata.version("geodesic-core")


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="needs free threading")
def test_the_gil_stays_off():
    code = """
        import importlib, pathlib, sys, geodesic_core as geo
        top = pathlib.Path(geo.__file__).parents[1]
        for path in top.glob("geodesic_core/**/*.so"):
            importlib.import_module(".".join(path.relative_to(top).parts).partition(".cpython")[0])
        print("geodesic_core.cython_api" in sys.modules, sys._is_gil_enabled())
    """
    assert run_python(code, PYTHON_GIL="").stdout.split() == ["True", "False"]


def test_the_version_is_that_of_the_distribution():
    assert geo.__version__ == metadata.version("geodesic-core")
