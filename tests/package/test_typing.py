"""What a user's type checker, editor and introspection see."""

import inspect
import re
import shutil
import sys
import typing
from operator import attrgetter
from pathlib import Path

import jedi
import pytest
from mypy import api

import geodesic_core as geo
from tests.released.surface import MODULES, definitions

PROGRAM = """
from typing import assert_type
import numpy as np
from numpy.typing import NDArray
import geodesic_core as geo

Array = NDArray[np.float64]
x: Array = np.zeros(3)
assert_type(geo.distance(1, 2.0, np.float32(3), 4, unit="km"), float)
assert_type(geo.distance(x, 2, [3.0], 4, workers=2), Array)
assert_type(geo.inverse(1, 2, 3, 4).azimuth, float)
assert_type(geo.direct(1, 2, 3, x).lat, Array)
assert_type(geo.spherical.haversine(1, 2, 3, 4, radius=1), float)
assert_type(geo.spherical.haversine([[1, 2]], 2, 3, 4), Array)
assert_type(geo.vincenty.inverse(1, 2, 3, 4).kind, int)
assert_type(geo.vincenty.inverse(x, 2, 3, 4).kind, NDArray[np.int64])
geo.distance(1, 2, 3, 4, units="km")  # type: ignore[call-overload]
geo.distance(1, 2, 3, None)  # type: ignore[call-overload]
"""

COLUMNS = """
from typing import Any, assert_type
import numpy as np
import numpy.typing as npt
import pandas as pd
import polars as pl
import xarray as xr
import geodesic_core as geo

class Quantity:  # as pint's is: it has every attribute, but its results are plain arrays
    def __array__(self) -> Any: ...
    def __truediv__(self, other: float) -> "Quantity": return self
    def __gt__(self, other: float) -> bool: return True
    def __getattr__(self, name: str) -> Any: ...

def from_a_frame(frame: pd.DataFrame) -> "pd.Series[float]":
    return geo.distance(48.9, 2.4, frame["lat"], frame.lon)

def legs_of_a_frame(frame: pd.DataFrame) -> "pd.Series[float]":
    return geo.leg_lengths(frame["lat"], frame["lon"], frame["van"])

def each(
    whole: "pd.Series[int]", series: pl.Series, e: pl.Expr, grid: xr.DataArray, q: Quantity,
    like: npt.ArrayLike, x: npt.NDArray[np.float64],
) -> None:
    assert_type(geo.distance(whole, x, 1, [2]), "pd.Series[float]")
    assert_type(geo.inverse(1, 2, series, series).azimuth, pl.Series)
    assert_type(geo.direct(e, e, 90, 1000, unit="km").lat, pl.Expr)
    assert_type(geo.interpolate(1, 2, 3, 4, grid).lon, xr.DataArray)
    assert_type(geo.closest_point(e, e, 1, 2, 3, 4).distance, pl.Expr)
    assert_type(geo.intersection(e, e, 1, 2, 3, 4, 5, 6).lat, pl.Expr)
    assert_type(geo.bounding_box(1, 2, series).west, pl.Series)
    assert_type(geo.look_angles(grid, grid, 0, 1, 2, 3).elevation, xr.DataArray)
    assert_type(geo.spherical.haversine(grid, grid, 1, 2), xr.DataArray)
    assert_type(geo.rhumb.distance(e, e, 1, 2), pl.Expr)
    assert_type(geo.vincenty.inverse(e, e, 1, 2).distance, pl.Expr)
    assert_type(geo.leg_lengths(e, e, "van", height=e), pl.Expr)
    # No column's type is known to hold for these.
    assert_type(geo.leg_lengths(grid, grid), Any)
    assert_type(geo.leg_lengths(x, x), Any)
    assert_type(geo.distance(q, q, 1, 2), Any)
    assert_type(geo.distance(series, series, 1, 2, out=x), Any)
    geo.distance(e, series, 1, 2).alias("m")
    geo.distance(like, like, like, like)
    geo.cdist(like, like, 1, 2)
"""


@pytest.fixture
def users_folder(tmp_path_factory, monkeypatch):
    """Go to one folder outside the project, where the tests share mypy's cache."""
    folder = tmp_path_factory.getbasetemp() / "typed"
    folder.mkdir(exist_ok=True)
    monkeypatch.chdir(folder)


def test_columns_give_their_own_type(users_folder):
    report, _, status = api.run(["--strict", "-c", COLUMNS])
    assert status == 0, report


def test_scalars_give_floats_and_arrays_give_arrays(users_folder):
    report, _, status = api.run(["--strict", "-c", PROGRAM])
    assert status == 0, report


@pytest.mark.parametrize(("name", "thing"), definitions().items())
def test_hints_and_source_can_be_read(name, thing):
    hints = typing.get_type_hints(thing)
    assert all(not isinstance(hint, (str, typing.ForwardRef)) for hint in hints.values())
    assert isinstance(thing, type) or "return" in hints
    if not isinstance(thing, type):  # a class's source is sought in its public module
        assert f"def {thing.__name__}" in inspect.getsource(thing)
    assert type(thing.__module__) is str
    assert thing.__module__ in {*MODULES}


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    "name", ["distance", "closest_point", "spherical.haversine", "vincenty.inverse", "cdist"]
)
def test_an_editor_shows_the_docstring_and_completes_options(name, tmp_path):
    # A copy, because Jedi cannot follow the import hook of an editable install. The compiled
    # modules cannot be imported under the copy's name, so their stubs speak for them.
    compiled = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(geo.__file__).parent, tmp_path / "installed", ignore=compiled)
    project = jedi.Project(tmp_path)

    def script(text):
        code = f"import installed as geo\ngeo.{name}{text}"
        return jedi.Script(code, project=project, environment=jedi.InterpreterEnvironment())

    assert "unit=" in [option.name for option in script("(1, 2, 3, 4, un").complete()]
    summary = attrgetter(name)(geo).__doc__.splitlines()[0]
    assert summary in script("").infer()[0].docstring()


@pytest.mark.parametrize("name", ["rhumb", "shapes", "spherical", "vincenty"])
def test_an_editor_completes_only_public_names(name):
    module = getattr(geo, name)
    in_source = jedi.Script(path=module.__file__).get_names()
    for names in dir(module), [each.name for each in in_source]:
        assert {each for each in names if not each.startswith("_")} == {*module.__all__}


def test_no_stub_names_a_library_that_a_user_may_lack():
    text = "".join(path.read_text() for path in Path(geo.__file__).parent.rglob("*.pyi"))
    imported = set(re.findall(r"(?m)^(?:from|import) (\w+)", text))
    assert imported - sys.stdlib_module_names == {"numpy", "typing_extensions"}
