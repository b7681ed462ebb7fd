"""Checks kernels built for another machine: python -m tests.native.check LEVEL COMMAND..."""

import subprocess
import sys
from functools import partial

import numpy as np

import geodesic_core as geo

from .. import oracle
from ..pairs import mixed
from ..support import NM, same_bits

BLOCK = 2400


def run(command, level, kernel, rows, body=geo.WGS84):
    """The kernel's three columns, which must be the same from its one-row build."""
    data = bytes(body._native) + np.reshape(rows, (4, -1, BLOCK)).swapaxes(0, 1).tobytes()
    many, one = (
        np.frombuffer(subprocess.check_output([*command, level, kernel, str(step)], input=data))
        for step in (BLOCK, 1)
    )
    assert same_bits(many, one), kernel
    return many.reshape(-1, 3, BLOCK).swapaxes(0, 1).reshape(3, -1)


def report(name, errors, limit):
    settled = errors[~np.isnan(errors)]
    worst = np.abs(settled).max() / NM
    print(f"{name}: {len(settled)} of {len(errors)} rows settled, error {worst:.1f} nm")
    assert len(settled) > len(errors) / 2
    assert worst < limit


def main():
    level, *command = sys.argv[1:]
    run_kernel = partial(run, command, level)
    rows = np.array(mixed(2 * BLOCK))
    line = geo.inverse(*rows)
    distance, azimuth, back_azimuth = run_kernel("inverse", rows)
    along, across = oracle.miss(*rows, azimuth, distance, geo.WGS84)
    report("inverse, distance", along, 15)
    report("inverse, azimuth", across, 20)
    report(
        "inverse, back azimuth",
        oracle.miss(*rows[[2, 3, 0, 1]], back_azimuth, distance, geo.WGS84)[1],
        20,
    )
    report(
        "distance",
        oracle.miss(*rows, line.azimuth, run_kernel("distance", rows)[0], geo.WGS84)[0],
        15,
    )

    start = *rows[:2], line.azimuth, line.distance
    end = oracle.position(*run_kernel("direct", start)[:2], geo.WGS84)
    report("direct", oracle.norm(end - oracle.shoot(*start, geo.WGS84)[0]), 15)

    arc = geo.distance(*rows, ellipsoid=geo.SPHERE)
    report("great_circle", run_kernel("great_circle", rows, geo.SPHERE)[0] - arc, 15)
    for kernel in "haversine", "law_of_cosines":
        errors = run_kernel(kernel, rows, geo.SPHERE)[0] - arc
        report(f"{kernel}, times sin(sigma)", errors * np.sin(arc / geo.SPHERE.a), 15)


if __name__ == "__main__":
    main()
