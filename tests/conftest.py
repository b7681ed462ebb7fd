import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from tests.helpers import oracle as _oracle

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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


@pytest.fixture(params=["scalars", "arrays"])
def call(request):
    """Calls a function on one row: as floats, or in the middle of an array that fills vectors."""

    def as_arrays(function, *row, **options):
        result = function(*(np.full(70, float(value)) for value in row), **options)
        if isinstance(result, tuple):
            return type(result)(*(part[17].item() for part in result))
        return result[17].item()

    return as_arrays if request.param == "arrays" else lambda f, *row, **kw: f(*row, **kw)
