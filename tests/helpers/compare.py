"""Evaluates one expression with a peer's names and with ours, and compares what happens."""

import array
import inspect
import math
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

COMMON = {"np": np, "pd": pd, "array": array, "Decimal": Decimal, "nan": math.nan, "inf": math.inf}


def outcome(expression, names):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = eval(expression, COMMON | names)
        except Exception as error:
            result = error
    return result, [w.category for w in caught if w.category is UserWarning]


def assert_alike(ours, theirs, tolerance):
    """Assert that the outcomes `ours` and `theirs` match in type and value.

    `tolerance` is a number, or a dictionary with one for each key, and under None for bare floats.
    """
    if isinstance(theirs, Exception):
        # Ours must be caught by whatever catches theirs, by builtin class or by GeodError.
        kinds = {k.__name__ for k in type(theirs).__mro__} - {"InvalidParameterError"}
        assert kinds <= {k.__name__ for k in type(ours).__mro__}, (ours, theirs)
        return
    assert type(ours).__name__ == type(theirs).__name__, (ours, theirs)
    if isinstance(theirs, dict):
        assert list(ours) == list(theirs)
        for key in theirs:
            assert_alike(
                ours[key], theirs[key], tolerance[key] if isinstance(tolerance, dict) else tolerance
            )
    elif isinstance(theirs, np.ndarray):
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        np.testing.assert_allclose(ours, theirs, 1e-13, tolerance)
        assert np.array_equal(np.ma.getmaskarray(ours), np.ma.getmaskarray(theirs))
    elif isinstance(theirs, (tuple, list, array.array)) or type(theirs).__name__ == "Point":
        for a, b in zip(ours, theirs, strict=True):
            assert_alike(a, b, tolerance)
    elif hasattr(theirs, "km"):
        assert_alike(ours.km, theirs.km, tolerance)
    elif isinstance(theirs, float):
        tolerance = tolerance[None] if isinstance(tolerance, dict) else tolerance
        assert ours == pytest.approx(theirs, rel=1e-13, abs=tolerance, nan_ok=True)
    else:
        assert ours == theirs


def check(expression, ours, theirs, tolerance):
    (a, our_warnings), (b, their_warnings) = outcome(expression, ours), outcome(expression, theirs)
    assert not isinstance(b, (NameError, SyntaxError)), b
    assert_alike(a, b, tolerance)
    assert our_warnings == their_warnings


def cases(text):
    """Return a mark that runs a test once for each line of `text`, as its `expression`."""
    return pytest.mark.parametrize(
        "expression", [line.strip() for line in text.strip().split("\n")]
    )


def assert_same_signature(ours, theirs):
    def shape(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    if not isinstance(theirs, type):
        assert shape(ours) == shape(theirs), theirs
        return
    assert shape(ours) == shape(theirs), theirs
    for name, member in inspect.getmembers(theirs, inspect.isroutine):
        if not name.startswith("_"):
            assert shape(getattr(ours, name)) == shape(member), name
