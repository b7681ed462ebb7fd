"""A mistake in declaring a function fails at import, and not only on input that is long or odd."""

import ast
import inspect
import pickle

import pytest

from geodesic_core._engine.driver import entry_point
from geodesic_core._engine.intake import with_known_units
from geodesic_core._engine.rows import Operation
from geodesic_core._native.ops import exact
from geodesic_core._ops.exact import INVERSE
from tests.helpers.elementwise import ENTRY_POINTS
from tests.helpers.support import ROOT


def test_an_operation_refuses_an_argument_that_has_no_unit():
    with pytest.raises(LookupError, match="'bearing' has no unit; add it to _UNITS"):
        Operation(exact.direct, ("lat", "lon", "bearing", "distance"))


def test_an_operation_pickles_for_lazy_queries():
    loaded = pickle.loads(pickle.dumps(INVERSE))
    assert type(loaded) is Operation
    assert loaded[1:] == INVERSE[1:]


def _names_given_to(call):
    """Return the names of arguments that the syntax node `call` has the engine find units for."""
    function = ast.unparse(call.func)
    if function in ("as_numbers", "_buffers.read"):
        return [keyword.arg for keyword in call.keywords if keyword.arg]
    if function in ("as_columns", "as_points") and isinstance(call.args[0], ast.Tuple):
        return [item.value for item in call.args[0].elts if isinstance(item, ast.Constant)]
    return []


def test_functions_that_have_no_operation_name_only_arguments_that_have_units():
    trees = (ast.parse(path.read_text("utf-8")) for path in (ROOT / "python").rglob("*.py"))
    calls = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call))
    names = {name for call in calls for name in _names_given_to(call)}
    assert {"max_spacing", "lats1", "radius"} <= names
    with_known_units(tuple(names))


PARAMETERS = (
    "lat1, lon1, lat2, lon2, *, "
    "ellipsoid='WGS84', unit='m', radians=False, errors='raise', workers=1, out=None"
)


def _declared(parameters):
    return entry_point(INVERSE)(eval(f"lambda {parameters}: 'the body ran'"))


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("radians=False, errors='raise'", "errors='raise', radians=False", "in that order"),
        ("lat1, lon1", "lon1, lat1", "in that order"),
        ("workers=1, ", "", "in that order"),
        ("out=None", "out=None, signed=False", "in that order"),
        ("unit='m'", "unit", "must have defaults for just"),
        ("lon2", "lon2=0", "must have defaults for just"),
    ],
)
def test_an_entry_point_refuses_parameters_that_its_shortcut_would_mistake(right, wrong, message):
    with pytest.raises(TypeError, match=message):
        _declared(PARAMETERS.replace(right, wrong))


def test_the_body_of_an_entry_point_runs_only_for_input_that_is_not_plain():
    function = _declared(PARAMETERS)
    assert function(0, 0, 0, 1, unit="km").distance == pytest.approx(111.319, abs=1e-3)
    assert function("0", 0, 0, 1) == "the body ran"


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_the_body_of_an_entry_point_says_that_it_is_skipped_and_does_nothing_more(name):
    source = inspect.getsource(ENTRY_POINTS[name])
    assert "never runs this body: see `entry_point`" in source
    _, resolving, applying = ast.parse(source).body[0].body
    *parameters, _ = inspect.signature(ENTRY_POINTS[name]).parameters
    passed = [*applying.value.args[1].elts, *resolving.value.args]
    assert [node.id for node in passed] == parameters
