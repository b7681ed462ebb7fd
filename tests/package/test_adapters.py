"""mypy holds each adapter to its protocol, so a module that drifts from it fails the lint."""

import shutil

import pytest
from mypy import api

from tests.helpers.support import ROOT

# For each adapter, a function that its protocol names.
FUNCTIONS = {
    "_containers/arrow": "codes",
    "_containers/geoarrow": "metadata_of",
    "_containers/pandas": "check_aligned",
    "_containers/polars": "wrap",
    "_containers/xarray": "lift",
    "_lazy/dask_array": "lift",
    "_lazy/dask_frame": "lift",
    "_lazy/dask_geometries": "holds_wkb",
    "_lazy/dask_matrix": "outer",
    "_lazy/dask_tracks": "legs",
    "_lazy/polars_expression": "lift",
    "_lazy/polars_tracks": "totals",
}


@pytest.mark.slow
def test_mypy_notices_an_adapter_whose_function_gains_a_parameter(tmp_path, monkeypatch):
    package = tmp_path / "geodesic_core"
    compiled = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(ROOT / "python/geodesic_core", package, ignore=compiled)
    for module, name in FUNCTIONS.items():
        path = package / f"{module}.py"
        text = path.read_text("utf-8").replace(f"def {name}(", f"def {name}(extra: int, ")
        path.write_text(text, "utf-8")
    monkeypatch.chdir(tmp_path)
    report, _, _ = api.run(["--config-file", str(ROOT / "pyproject.toml"), "geodesic_core/_lazy"])
    for module in FUNCTIONS:
        assert f'Module "geodesic_core.{module.replace("/", ".")}" have conflicts' in report
