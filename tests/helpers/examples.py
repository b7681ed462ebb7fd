"""Runs the examples of the manual."""

import doctest
import re

from tests.helpers.support import ROOT

WITHOUT_SPARK, _, SPARK = (ROOT / "docs/engines.md").read_text("utf-8").partition("## Spark")
FITTING, _, TENSORS = (ROOT / "docs/fitting.md").read_text("utf-8").partition("## PyTorch and JAX")


def run_examples(text, title, names=()):
    """Run the doctests in `text`, and return the names that they define."""
    text = re.sub(r"(?m)^```.*$", "", text)
    test = doctest.DocTestParser().get_doctest(text, dict(names), title, title, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(test, clear_globs=False).failed
    return test.globs
