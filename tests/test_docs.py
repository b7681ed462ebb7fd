"""Every example in the README, the manual and the docstrings runs and prints what it shows."""

import doctest
import importlib
import pkgutil
import re

import numpy as np
import pytest

import geodesic_core as geo

from .support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MODULES = ["geodesic_core"] + [
    module.name
    for module in pkgutil.walk_packages(geo.__path__, "geodesic_core.")
    if "._" not in module.name
]


def failures(text, name, names):
    test = doctest.DocTestParser().get_doctest(text, names, name, name, 0)
    return doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test).failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    assert "```python" not in text, "write examples as ```pycon, so that they run"
    assert not failures(re.sub(r"(?m)^```.*$", "", text), page.name, {})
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
    assert not failures("\n\n".join(text), name, {"geo": geo, "np": np})
