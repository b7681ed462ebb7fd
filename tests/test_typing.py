"""What a user's type checker sees."""

from mypy import api

PROGRAM = """
from typing import assert_type
import numpy as np
from numpy.typing import NDArray
import geodesic_core as geo

Array = NDArray[np.float64]
x: Array = np.zeros(3)
assert_type(geo.distance(1, 2.0, np.float32(3), 4, unit="km"), float)
assert_type(geo.distance(x, 2, [3.0], 4, workers=2), Array)
assert_type(geo.inverse(1, 2, 3, 4).azimuth, float)
assert_type(geo.direct(1, 2, 3, x).lat, Array)
assert_type(geo.spherical.haversine(1, 2, 3, 4, radius=1), float)
assert_type(geo.spherical.haversine([[1, 2]], 2, 3, 4), Array)
assert_type(geo.vincenty.inverse(1, 2, 3, 4).kind, int)
assert_type(geo.vincenty.inverse(x, 2, 3, 4).kind, NDArray[np.int64])
geo.distance(1, 2, 3, 4, units="km")  # type: ignore[call-overload]
geo.distance(1, 2, 3, 4j)  # type: ignore[call-overload]
"""


def test_scalars_give_floats_and_arrays_give_arrays(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report, _, status = api.run(["--strict", "-c", PROGRAM])
    assert status == 0, report
