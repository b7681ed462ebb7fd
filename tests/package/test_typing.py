"""What a user's type checker, editor and introspection see."""

import inspect
import shutil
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
geo.distance(1, 2, 3, 4j)  # type: ignore[call-overload]
"""


def test_scalars_give_floats_and_arrays_give_arrays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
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
