"""Writes the oracle's answers for machines that cannot run it.

    python -m tests.data.make_oracle_results

It needs a long double wider than a double. test_stored_oracle.py reads the tables.
"""

from pathlib import Path

import numpy as np

import geodesic_core as geo
from tests.helpers import oracle
from tests.helpers.pairs import FLATTENINGS, around_the_seam, mixed, points, regional

A = geo.WGS84.a
LINE_COLUMNS = "f radians local lat1 lon1 lat2 lon2 distance azimuth back_azimuth m12"
CROSSING_COLUMNS = "f lat1 lon1 lat2 lon2 lat3 lon3 lat4 lon4 lat lon turn"


def corrected(ends, azimuth, distance, body):
    """Newton's method on what the oracle's geodesic misses the second point by, in degrees."""
    azimuth, distance = oracle.Real(azimuth), oracle.Real(distance)
    nudge = oracle.Real(1e-6)
    for _ in range(2):
        end, tangent = oracle.shoot(*ends[:2], azimuth, distance, body)
        left, right = (
            oracle.shoot(*ends[:2], azimuth + turn, distance, body)[0] for turn in (-nudge, nudge)
        )
        rate = (right - left) / (2 * nudge)
        gap = oracle.position(*ends[2:], body) - end
        distance = distance + (gap * tangent).sum(axis=-1)
        # Where the azimuth hardly moves the end, any nearby one is as good.
        steep = oracle.norm(rate) > 1e-3
        azimuth = azimuth + steep * (gap * rate).sum(-1) / np.where(steep, (rate**2).sum(-1), 1)
    return distance, azimuth, oracle.norm(rate) * 180 / oracle.PI


def lines(rows, f=geo.WGS84.f, radians=False, local=False):
    """The package only gives the first guess, which chooses among equally short geodesics."""
    body, degrees = geo.Ellipsoid(A, f), 180 / oracle.PI if radians else 1
    rows = np.radians(rows) if radians else np.array(rows)
    guess = geo.inverse(*rows, ellipsoid=body, radians=radians)
    ends = rows * degrees
    distance, azimuth, m12 = corrected(ends, guess.azimuth * degrees, guess.distance, body)
    _, back, _ = corrected(ends[[2, 3, 0, 1]], guess.back_azimuth * degrees, distance, body)
    m12 = [float(f"{value:.2e}") for value in m12]
    # Azimuths from -180 to 180 lose less to rounding.
    azimuth, back = (((angle + 180) % 360 - 180) / degrees for angle in (azimuth, back))
    return np.broadcast_arrays(f, radians, local, *rows, distance, azimuth, back, m12)


def crossings(f, n):
    """Segments that the oracle shoots both ways from a point."""
    rng, body = np.random.default_rng(0), geo.Ellipsoid(A, f)
    lat, lon = points(rng, n)
    lat[::5] = np.sign(lat[::5]) * (90 - 10 ** rng.uniform(-9, -3, len(lat[::5])))
    azimuth = rng.uniform(0, 360, n)
    turn = np.where(rng.random(n) < 0.3, 10 ** rng.uniform(-2, 1, n), rng.uniform(10, 170, n))
    ends = []
    for heading in oracle.Real(azimuth), oracle.Real(azimuth) + turn:
        for way in -1, 1:
            reach = way * 10 ** rng.uniform(0, 6.7, n)
            x, y, z = oracle.shoot(lat, lon, heading, reach, body)[0].T
            angles = np.arctan2(z, (1 - oracle.Real(f)) ** 2 * np.hypot(x, y)), np.arctan2(y, x)
            ends += [angle * 180 / oracle.PI for angle in angles]
    return np.broadcast_arrays(f, *ends, lat, lon, turn)


def write(name, columns, parts):
    rows = np.hstack([np.array(part, float) for part in parts]).T.tolist()
    text = [columns.split(), *([repr(x).removesuffix(".0") for x in row] for row in rows)]
    Path(__file__).with_name(name).write_text("".join(",".join(row) + "\n" for row in text))


def main():
    assert oracle.AVAILABLE, "the oracle needs a long double that is wider than a double"
    parts = [
        lines(mixed(60)),
        lines(mixed(12, seed=1), radians=True),
        *(lines(mixed(6, f=f), f) for f in FLATTENINGS),
        lines(around_the_seam(160), local=True),
        *(lines(around_the_seam(40, seed=1), f, local=True) for f in (0, 1 / 150)),
        lines(regional(120)),
        lines(regional(30, seed=1), radians=True),
        lines(regional(30, seed=2), 1 / 290),
    ]
    write("oracle-lines.csv", LINE_COLUMNS, parts)
    parts = [crossings(geo.WGS84.f, 80), *(crossings(f, 20) for f in (0, 0.01, -0.01))]
    write("oracle-crossings.csv", CROSSING_COLUMNS, parts)


if __name__ == "__main__":
    main()
