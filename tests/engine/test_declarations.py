"""A mistake in declaring a function fails at import, and not only on input that is long or odd."""

import ast
import pickle

import pytest

from geodesic_core._engine.intake import with_known_units
from geodesic_core._engine.rows import Operation
from geodesic_core._native.ops import exact
from geodesic_core._ops.exact import INVERSE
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
