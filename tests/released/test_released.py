"""What was written or stored against a release keeps working. released/ has its record."""

import base64
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.support import ROOT
from tests.released import surface

RELEASE = json.loads((ROOT / "tests/released/v1.json").read_text())
NAMES = surface.public_names()


def loaded(section, name):
    return [pickle.loads(base64.b64decode(text)) for text in RELEASE[section][name]]


def observed(thing):
    """What a user can see of an object, as numbers and text."""
    probes = {
        "PointIndex": lambda x: [len(x), repr(x), *x.nearest([50, 91], 3, 4)],
        "WithinResult": lambda x: [*x, x.shape],
        "Geodesic": lambda x: [x.a, x.f, *x.Inverse(1, 2, 3, 4).values()],
        "GeodesicLine": lambda x: [x.s13, x.a13, x.caps, *x.Position(5e5).values()],
        "PolygonArea": lambda x: [x.polyline, *x.Compute(), *x.TestPoint(-5, 20)],
        "geodesic": lambda x: [x.km, x.ellipsoid_key, x.measure((0, 0), (5, 5))],
        "great_circle": lambda x: [x.km, x.RADIUS],
    }
    default = list if isinstance(thing, tuple) else lambda x: [repr(x)]
    return probes.get(type(thing).__name__, default)(thing)


@pytest.mark.parametrize("name", RELEASE["instances"])
def test_a_stored_object_opens_whole(name):
    fresh = surface.instances()[name]
    assert b"geodesic_core._" not in pickle.dumps(fresh)
    for stored in *loaded("instances", name), pickle.loads(pickle.dumps(fresh)):
        assert type(stored) is type(fresh)
        for found, expected in zip(observed(stored), observed(fresh), strict=True):
            if expected is None or isinstance(expected, str):
                assert found == expected
            else:  # the last bits differ between instruction sets
                np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("name", RELEASE["definitions"])
def test_a_stored_class_or_function_is_todays(name):
    assert all(stored is NAMES[name] for stored in loaded("definitions", name))


def test_classes_and_functions_pickle_by_public_names():
    for name, thing in surface.definitions().items():
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            stored = pickle.dumps(thing, protocol)
            assert b"._" not in stored, name
            assert pickle.loads(stored) is thing


@pytest.mark.parametrize("name", RELEASE["signatures"])
def test_a_released_call_still_binds(name):
    before, now = RELEASE["signatures"][name], surface.parameters(NAMES[name])
    if before is None:
        return
    positional = [p[0] for p in before if p[1] == "POSITIONAL_OR_KEYWORD"]
    assert [p[0] for p in now[: len(positional)]] == positional
    today = {p[0]: p[1:] for p in now}
    for parameter, kind, default in before:
        found_kind, found_default = today.pop(parameter)
        assert found_kind == kind
        assert default in (None, found_default)
    assert all(default is not None for _, default in today.values()), "a new required parameter"


def test_the_exported_c_signatures_are_unchanged():
    assert RELEASE["capsules"].items() <= surface.capsules().items()


def test_the_optional_arguments_of_compiled_functions_are_unchanged():
    # A capsule names the struct that holds them, but not its fields.
    def declarations(path):
        text = " ".join(re.sub("#.*", "", path.read_text()).split())
        return {part.strip() for part in re.split(r"\b(?:cdef|ctypedef)\b", text)}

    released = declarations(ROOT / "tests/released/geodesic_core/cython_api.pxd")
    installed = Path(geo.cython_api.__file__).with_name("cython_api.pxd")
    assert len(released) > len(RELEASE["capsules"])
    assert released <= declarations(installed)
