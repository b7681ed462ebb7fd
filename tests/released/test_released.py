"""What was written or stored against a release keeps working. Each has a folder here."""

import base64
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import shapely

import geodesic_core as geo
from tests.helpers.support import ROOT
from tests.released import surface
from tests.released.results import result_classes

RECORDS = {
    path.parent.name: json.loads(path.read_text())
    for path in sorted(ROOT.glob("tests/released/*/record.json"))
}
NAMES = surface.public_names()
ARROW_TYPE_HOME = b"geodesic_core._containers.geoarrow"


every_release = pytest.mark.parametrize("release", RECORDS)


def every_entry(section):
    entries = [(release, name) for release in RECORDS for name in RECORDS[release][section]]
    return pytest.mark.parametrize(("release", "name"), entries)


def loaded(release, section, name):
    return [pickle.loads(base64.b64decode(text)) for text in RECORDS[release][section][name]]


def _of_geoarrow(column):
    """The area is right only if the CRS has been kept."""
    return [column.type.extension_name, repr(column.to_pylist()), np.array(geo.shapes.area(column))]


def observed(thing):
    """What a user can see of an object, as numbers and text."""
    probes = {
        "PointIndex": lambda x: [len(x), repr(x), *x.nearest([50, 91], 3, 4)],
        "Route": lambda x: [x.length, repr(x), *x.at([50, np.inf]), *x.locate(3, 178)],
        "ShapeIndex": lambda x: [len(x), repr(x), *x.nearest(shapely.Point(3, 3), 3)],
        "ExtensionArray": _of_geoarrow,
        "ChunkedArray": _of_geoarrow,
        "BallTree": lambda x: [x.data, *x.query([[0.4, 1]], 2)],
        "WithinResult": lambda x: [*x, x.shape],
        "Geodesic": lambda x: [x.a, x.f, *x.Inverse(1, 2, 3, 4).values()],
        "GeodesicLine": lambda x: [x.s13, x.a13, x.caps, *x.Position(5e5).values()],
        "PolygonArea": lambda x: [x.polyline, *x.Compute(), *x.TestPoint(-5, 20)],
        "geodesic": lambda x: [x.km, x.ellipsoid_key, x.measure((0, 0), (5, 5))],
        "great_circle": lambda x: [x.km, x.RADIUS],
    }
    default = list if isinstance(thing, tuple) else lambda x: [repr(x)]
    return probes.get(type(thing).__name__, default)(thing)


@every_entry("instances")
def test_a_stored_object_opens_whole(release, name):
    fresh = surface.instances()[name]
    # The Arrow type alone has been released under a private name, which must therefore stay.
    assert b"geodesic_core._" not in pickle.dumps(fresh).replace(ARROW_TYPE_HOME, b"")
    for stored in *loaded(release, "instances", name), pickle.loads(pickle.dumps(fresh)):
        assert type(stored) is type(fresh)
        for found, expected in zip(observed(stored), observed(fresh), strict=True):
            if expected is None or isinstance(expected, str):
                assert found == expected
            else:  # the last bits differ between instruction sets
                np.testing.assert_allclose(found, expected, rtol=1e-12)


@every_entry("definitions")
def test_a_stored_class_or_function_is_todays(release, name):
    assert all(stored is NAMES[name] for stored in loaded(release, "definitions", name))


def test_classes_and_functions_pickle_by_public_names():
    for name, thing in surface.definitions().items():
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            stored = pickle.dumps(thing, protocol)
            assert b"._" not in stored, name
            assert pickle.loads(stored) is thing


@every_entry("signatures")
def test_a_released_call_still_binds(release, name):
    before, now = RECORDS[release]["signatures"][name], surface.parameters(NAMES[name])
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


@every_release
def test_the_exported_c_signatures_are_unchanged(release):
    assert RECORDS[release]["capsules"].items() <= surface.capsules().items()


@every_release
def test_the_optional_arguments_of_compiled_functions_are_unchanged(release):
    # A capsule names the struct that holds them, but not its fields.
    def declarations(path):
        text = " ".join(re.sub("#.*", "", path.read_text()).split())
        return {part.strip() for part in re.split(r"\b(?:cdef|ctypedef)\b", text)}

    released = declarations(ROOT / f"tests/released/{release}/geodesic_core/cython_api.pxd")
    installed = Path(geo.cython_api.__file__).with_name("cython_api.pxd")
    assert len(released) > len(RECORDS[release]["capsules"])
    assert released <= declarations(installed)


def test_each_container_gives_the_class_of_result_that_it_did():
    today = result_classes()
    recorded = [record["results"] for record in RECORDS.values() if "results" in record]
    assert recorded
    for results in recorded:
        assert {call: today.get(call) for call in results} == results
