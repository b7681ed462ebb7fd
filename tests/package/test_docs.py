"""Every example in the README, the manual and the docstrings runs and prints what it shows."""

import importlib
import inspect
import pkgutil
import re

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.examples import SPARK, TENSORS, run_examples
from tests.helpers.support import ROOT
from tests.released import surface

pytestmark = pytest.mark.filterwarnings("error")

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = ["geodesic_core"] + [
    module.name
    for module in pkgutil.walk_packages(geo.__path__, "geodesic_core.")
    if "._" not in module.name
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as ```pycon, so that they run"
    # spark_recipe.py and learning_recipes.py run what this leaves out.
    run_examples(text.removesuffix(SPARK).removesuffix(TENSORS), page.name)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists()


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    module = importlib.import_module(name)
    text = [module.__doc__]
    for thing in (getattr(module, each) for each in module.__all__):
        if callable(thing):
            assert thing.__doc__, thing
            members = vars(thing).values() if isinstance(thing, type) else ()
            text += [thing.__doc__, *(m.__doc__ or "" for m in members if callable(m))]
    run_examples("\n\n".join(text), name, {"geo": geo, "np": np})


def test_the_page_of_names_has_every_public_one_and_no_other():
    first_cells = re.findall(r"(?m)^\| (`.*?) \|", (ROOT / "docs/names.md").read_text("utf-8"))
    listed = dict(re.findall(r"`([\w.]+)(?:\((.*?)\))?`", " ".join(first_cells)))
    public = {"geo.__version__": None}
    for name, thing in surface.public_names().items():
        module, member = name.split(":")
        is_a_field = "." in member and not callable(thing) and "Result" in member
        if (
            ("compat" in module and "." in member)
            or is_a_field
            or member.startswith(("Position.", "BoundingBox."))
        ):
            continue
        if not inspect.ismodule(thing):
            short = re.sub(r"^geodesic_core\.(compat\.|(?=numba))", "", module)
            public[f"{short.replace('geodesic_core', 'geo')}.{member}"] = thing
    declared = (ROOT / "src/geodesic_core/cython_api.pxd").read_text()
    for name in re.findall(r"(?m)^c(?:type)?def .*?(\w+)(?:\(|:|$)", declared):
        public[f"cython_api.{name}"] = None
    assert listed.keys() == public.keys()
    for name, shown in listed.items():
        if shown:
            parameters = inspect.signature(public[name]).parameters.values()
            positional = [p for p in parameters if p.kind == p.POSITIONAL_OR_KEYWORD]
            for p, text in zip(
                positional[positional[0].name == "self" :], shown.split(", "), strict=True
            ):
                may_be_bare = p.default is p.empty or repr(p.default) in ("None", "<omitted>")
                assert text == f"{p.name}={p.default!r}" or (text == p.name and may_be_bare)


def test_the_reference_has_every_public_module():
    documented = re.findall(r"automodule:: (\S+)", (ROOT / "docs/reference.rst").read_text())
    assert {*documented} == {name for name in MODULES if importlib.import_module(name).__all__}
