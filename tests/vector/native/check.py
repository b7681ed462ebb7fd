"""Checks kernels that were built for another system, at each level that it offers.

    python -m tests.vector.native.check REFERENCE COMMAND...

REFERENCE is run_kernels built for this system, and COMMAND runs the other. Both must choose the
same level. Every kernel must give the reference's bits, and the main ones must satisfy the oracle.
"""

import subprocess
import sys
from functools import partial

import numpy as np

import geodesic_core as geo
from tests.helpers import oracle
from tests.helpers.pairs import mixed
from tests.helpers.support import NM, same_bits

BLOCK = 2400
LEVELS = ["avx512", "avx2", "sse2", "scalar"]


def describe(command):
    """The best level, and each kernel's number of inputs."""
    level, *lines = subprocess.check_output(command, text=True).splitlines()
    return level, {name: int(n) for name, n, _ in map(str.split, lines)}


def run(command, level, kernel, rows, body=geo.WGS84):
    """The kernel's columns, which must be the same from its one-row build."""
    blocks = np.reshape(rows, (len(rows), -1, BLOCK)).swapaxes(0, 1)
    data = bytes(body._native) + blocks.tobytes()
    many, one = (
        np.frombuffer(subprocess.check_output([*command, level, kernel, str(step)], input=data))
        for step in (BLOCK, 1)
    )
    assert same_bits(many, one), kernel
    return many.reshape(len(blocks), -1, BLOCK).swapaxes(0, 1).reshape(-1, len(rows[0]))


def arguments(kernel, inputs):
    """Hard rows, in the columns that this kernel reads."""
    lat1, lon1, lat2, lon2 = mixed(2 * BLOCK // 10)
    rows = [lat1, lon1, lat2, lon2, np.sin(lat1), np.cos(lat2)]
    if kernel.endswith("direct"):
        rows[2:4] = lon2, lat2 * 1e5
    elif kernel == "drawn_edge":
        rows[1], rows[2] = rows[0] * 0.99, rows[3] / 200
    elif kernel == "foot":
        rows[0] = np.radians(lat1 + 90)
    return rows[:inputs]


def report(name, errors, limit):
    settled = errors[~np.isnan(errors)]
    worst = np.abs(settled).max() / NM
    print(f"  {name}: {len(settled)} of {len(errors)} rows settled, error {worst:.1f} nm")
    assert len(settled) > len(errors) / 2
    assert worst < limit


def check_accuracy(run_kernel):
    rows = np.array(mixed(BLOCK))
    line = geo.inverse(*rows)
    distance, azimuth, back_azimuth = run_kernel("inverse", rows)
    along, across = oracle.miss(*rows, azimuth, distance, geo.WGS84)
    report("inverse, distance", along, 15)
    report("inverse, azimuth", across, 20)
    _, across = oracle.miss(*rows[[2, 3, 0, 1]], back_azimuth, distance, geo.WGS84)
    report("inverse, back azimuth", across, 20)
    along, _ = oracle.miss(*rows, line.azimuth, run_kernel("distance", rows)[0], geo.WGS84)
    report("distance", along, 15)

    start = *rows[:2], line.azimuth, line.distance
    end = oracle.position(*run_kernel("direct", start)[:2], geo.WGS84)
    report("direct", oracle.norm(end - oracle.shoot(*start, geo.WGS84)[0]), 15)

    arc = geo.distance(*rows, ellipsoid=geo.SPHERE)
    report("spherical_vincenty", run_kernel("spherical_vincenty", rows, geo.SPHERE)[0] - arc, 15)
    for kernel in "haversine", "law_of_cosines":
        errors = run_kernel(kernel, rows, geo.SPHERE)[0] - arc
        report(f"{kernel}, times sin(sigma)", errors * np.sin(arc / geo.SPHERE.a), 15)


def main():
    reference, command = sys.argv[1:2], sys.argv[2:]
    best, kernels = describe(command)
    assert (best, kernels) == describe(reference), f"it chose {best}"
    for level in LEVELS[LEVELS.index(best) :]:
        for kernel, inputs in kernels.items():
            rows = arguments(kernel, inputs)
            found, expected = (run(each, level, kernel, rows) for each in (command, reference))
            assert np.isfinite(expected[0]).mean() > 0.3, f"{kernel} settled too little to judge"
            assert same_bits(found, expected), f"{kernel} differs at {level}"
        print(f"{level}: all {len(kernels)} kernels give the reference's bits")
        check_accuracy(partial(run, command, level))


if __name__ == "__main__":
    main()
