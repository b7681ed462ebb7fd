"""The benchmark that sweeps the public surface leaves nothing out."""

import inspect

from bench.sweep_cases import DROP_INS, OURS
from tests.released.surface import public_names

# Results, flags and errors, which do no work; and what the base of geopy's distances leaves open.
IDLE = (
    "Result",
    "Position",
    "BoundingBox",
    "Error",
    "Flag",
    "Return",
    "Unit",
    "Direction",
    "simd_level",
)
IDLE += "Distance.measure", "Distance.destination"


def test_the_sweep_covers_every_public_function_and_method():
    names = public_names()
    wanted = {
        name.removeprefix("geodesic_core").replace(":", ".")[1:]: thing
        for name, thing in names.items()
        if callable(thing)
    }
    covered = {name for case in OURS + DROP_INS for name in case.covers.split()}
    assert covered <= wanted.keys()
    done = [wanted[name] for name in covered]
    left = [
        name
        for name, thing in wanted.items()
        if thing not in done
        and not (name.endswith(IDLE) and (inspect.isclass(thing) or "Line" not in name))
    ]
    assert left == []
