"""Exhaustive tests run a seeded sample by default, and run whole under `-m slow`.

A test is such a sweep if it uses Hypothesis, or has the mark `sweep`. That mark's argument, if it
has one, is how many of the test's cases are in the sample.
"""

import random
from collections import defaultdict

from hypothesis import settings

is_whole = False  # conftest.py sets this before any test is collected


def size(sample, whole):
    """Return one of two sizes of input, for a test that has the mark `sweep`."""
    return whole if is_whole else sample


def examples(whole):
    """Return Hypothesis' settings for that many examples, or in a sample for a fifth as many."""
    return settings(max_examples=size(whole // 5, whole))


def slow_cases(items):
    """Yield those of pytest's `items` that are to have the mark `slow` in this run."""
    tests = defaultdict(list)
    for item in items:
        if item.get_closest_marker("sweep") or hasattr(item.obj, "hypothesis"):
            tests[item.nodeid.partition("[")[0]].append(item)
    for name, cases in tests.items():
        mark = cases[0].get_closest_marker("sweep")
        if is_whole:
            yield from cases
        elif mark and mark.args:
            random.Random(name).shuffle(cases)
            yield from cases[mark.args[0] :]
