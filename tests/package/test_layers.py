"""Native imports run down the layers. import-linter holds Python to that, but not Cython."""

import re

import pytest

from tests.helpers.support import ROOT

NATIVE = ROOT / "src/geodesic_core/_native"
LAYERS = ["compat", "route", "geometry", "index", "ops", "runtime", "geodesy"]
VECTOR = ROOT / "src/geodesic_core/vector"


@pytest.mark.parametrize("layer", LAYERS)
def test_cython_imports_nothing_above_it(layer):
    allowed = tuple(f"geodesic_core._native.{name}" for name in LAYERS[LAYERS.index(layer) :])
    text = "".join(path.read_text() for path in (NATIVE / layer).rglob("*.p[xy][dx]"))
    imports = re.findall(r"(?m)^\s*(?:from|c?import) (geodesic_core\S*|\.\S*)", text)
    assert imports
    assert [name for name in imports if not name.startswith(allowed)] == []
    assert "import_module" not in text


def test_every_native_folder_is_a_layer():
    assert {path.name for path in NATIVE.iterdir() if path.is_dir()} == set(LAYERS)


def test_the_lane_headers_include_no_kernel():
    text = "".join(path.read_text() for path in (VECTOR / "simd").glob("*.h"))
    included = set(re.findall(r'#include "(.*)"', text))
    assert included - {path.name for path in (VECTOR / "simd").iterdir()} == {"core.h"}


def test_no_function_without_the_gil_takes_it_to_look_for_an_error():
    """Cython does that on each return from ``except *``, and on each such value of ``except?``."""
    for path in NATIVE.rglob("*.p[xy][dx]"):
        assert not re.findall(r"except ?[?*][^:\n]*nogil", path.read_text()), path
