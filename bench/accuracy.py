"""The largest errors by flattening, against the oracle, on every kind of hard pair."""

import numpy as np

import geodesic_core as geo
from tests.helpers import oracle
from tests.helpers.pairs import mixed

from .records import Records, header, row, with_prefix

EACH_KIND = 10_000
FLATTENINGS = {"0": 0, "WGS84": geo.WGS84.f, "Mars": geo.Ellipsoid.named("Mars").f} | {
    str(f): f for f in (0.02, 0.1, 0.2, -0.003, -0.02, -0.1, -0.2)
}


def main() -> Records:
    yield header(
        "f", "distance", "azimuth, at the far end", "direct position", "`vincenty.inverse`"
    )
    for name, f in FLATTENINGS.items():
        body, rows = geo.Ellipsoid(geo.WGS84.a, f), mixed(EACH_KIND, f=f)
        line = geo.inverse(*rows, ellipsoid=body)
        start = *rows[:2], line.azimuth, line.distance
        end = geo.direct(*start, ellipsoid=body)
        errors = (
            *oracle.miss(*rows, line.azimuth, line.distance, body),
            oracle.norm(oracle.position(end.lat, end.lon, body) - oracle.shoot(*start, body)[0]),
            geo.vincenty.inverse(*rows, ellipsoid=body).distance - line.distance,
        )
        yield row(name, *(with_prefix(float(np.abs(error).max()), "m") for error in errors))


SECTIONS = {"accuracy": main}
