"""The least time that `distance` and `haversine` could take here. Needs GCC and AVX2 or better."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

import geodesic_core as geo

from .harness import race
from .records import Note, Records, header, row
from .workloads import random_points

HERE = Path(__file__).parent
FLAGS = {"avx512": ["-mavx512f", "-mavx512dq", "-mfma"], "avx2": ["-mavx2", "-mfma"]}
N, BLOCK = 1_000_000, 2400


def run(flags: list[str], data: bytes = b"") -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        program, include = f"{folder}/floor", f"-I{HERE.parent}/src/geodesic_core/vector"
        flags = [*flags, *FLAGS[geo.simd_level()], "-w", "-ffp-contract=off", include]
        subprocess.run(["gcc", *flags, HERE / "floor.c", "-lm", "-o", program], check=True)
        return np.array(subprocess.check_output(program, input=data).split(), float)


def main() -> Records:
    if geo.simd_level() not in FLAGS:
        print(__doc__)
        return
    rows = np.array([*random_points(N, 0), *random_points(N, 1)])
    counting = ["-DCOUNT", "-DGC_ONE_ROW", "-DGC_TABLE=table", "-finstrument-functions"]
    counts = run(counting, bytes(geo.WGS84._native) + rows[:, :BLOCK].tobytes()).reshape(2, 4)
    fma, division, root = run(["-O2"])
    jobs = {
        "`distance`": lambda: geo.distance(*rows),
        "`haversine`": lambda: geo.spherical.haversine(*rows),
    }
    yield header(
        "call",
        "adds and multiplies",
        "divisions",
        "roots",
        "other",
        "floor",
        "with other",
        "measured",
    )
    for (name, seconds), count in zip(race(jobs).items(), counts, strict=True):
        floor = max(count[0] * fma, count[1] * division + count[2] * root)
        times = floor, max(floor, (count[0] + count[3]) * fma), seconds / N * 1e9
        yield row(name, *(f"{n:.0f}" for n in count), *(f"{t:.1f} ns" for t in times))
    yield Note(
        f"In one lane, a multiply-add takes {fma:.3f} ns, a division {division:.2f} ns "
        f"and a square root {root:.2f} ns."
    )


SECTIONS = {"floor": main}
