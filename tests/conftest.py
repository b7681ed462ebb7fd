import gc
import os
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from tests.helpers import oracle as _oracle
from tests.helpers import sweeps


def pytest_configure(config):
    sweeps.is_whole = not config.option.markexpr.startswith("not slow")
    count = sweeps.size(20, 100)
    settings.register_profile(
        "seeded", derandomize=True, deadline=None, database=None, max_examples=count
    )
    settings.load_profile("seeded")
    if getattr(config.option, "dist", None) == "load" and not sweeps.is_whole:
        config.option.dist = "loadfile"  # so that only one worker makes a file's costly fixtures


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Keep the garbage collector off all that collection imports, or it takes a tenth of a run."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


def pytest_addoption(parser):
    text = "skip tests that import a library which is not installed, as on a platform that lacks it"
    parser.addoption("--skip-absent", action="store_true", help=text)


def _skip_if_absent(node, report):
    """Turns a failure to import another library into a skip, even if a subprocess had it."""
    if report.failed and node.config.getoption("--skip-absent"):
        found = re.search(r"ModuleNotFoundError: No module named '(\w+)'", str(report.longrepr))
        if found and found[1] not in ("geodesic_core", "numpy", "tests"):
            report.outcome, report.longrepr = "skipped", (__file__, 0, f"needs {found[1]}")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _skip_if_absent(collector, (yield))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _skip_if_absent(item, (yield))


def _published(variable, what):
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to the path of {what}")
    return Path(os.environ[variable])


@pytest.fixture(scope="session")
def geodtest():
    names = "lat1 lon1 azi1 lat2 lon2 azi2 s12 a12 m12 S12"
    path = _published("GEODTEST", "Karney's GeodTest.dat, or a part of it")
    return np.genfromtxt(path, names=names.split()).view(np.recarray)


@pytest.fixture(scope="session")
def fortran():
    """The compiled listings' results: our own table, and any that FORTRAN_OUTPUTS names."""
    paths = [Path(__file__).parent / "data/fortran-results.csv", os.environ.get("FORTRAN_OUTPUTS")]
    tables = [np.genfromtxt(path, delimiter=",", names=True) for path in paths if path]
    names = tables[0].dtype.names
    return np.rec.fromarrays([np.hstack([t[name] for t in tables]) for name in names], names=names)


@pytest.fixture
def oracle():
    if not _oracle.AVAILABLE:
        pytest.skip("long double is too narrow for the oracle; test_stored_oracle.py stands in")
    return _oracle


def pytest_collection_modifyitems(items):
    for item in items:
        if "oracle" in item.fixturenames:
            item.add_marker("live_oracle")
    for item in sweeps.slow_cases(items):
        item.add_marker("slow")


@pytest.fixture(params=["scalars", "arrays"])
def call(request):
    """Calls a function on one row: as floats, or in the middle of an array that fills vectors."""

    def as_arrays(function, *row, **options):
        result = function(*(np.full(70, float(value)) for value in row), **options)
        if isinstance(result, tuple):
            return type(result)(*(part[17].item() for part in result))
        return result[17].item()

    return as_arrays if request.param == "arrays" else lambda f, *row, **kw: f(*row, **kw)
