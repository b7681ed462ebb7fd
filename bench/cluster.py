"""A billion pairs, reduced on two Dask workers of 1 GB each."""

import resource
import sys
import time

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import geodesic_core as geo

from .records import Records, header, row
from .workloads import random_points

PAIRS = 10**9
CHUNK = 10**6


def peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def main() -> Records:
    # Cheap to draw, so that the time is mostly ours; they crowd the poles a little.
    rng = da.random.default_rng(0)
    columns = [rng.uniform(-limit, limit, PAIRS, chunks=CHUNK) for limit in (90, 180, 90, 180)]
    side = int(np.ceil(PAIRS**0.5))
    points = [da.from_array(x, 2000) for seed in (0, 1) for x in random_points(side, seed)]
    jobs = {
        "mean `distance` of 10⁹ pairs, drawn on the workers": geo.distance(*columns).mean(),
        f"mean of `cdist`, {side:,} x {side:,}": geo.cdist(*points).mean(),
    }
    options = {"n_workers": 2, "threads_per_worker": 1, "memory_limit": "1GB", "host": "127.0.0.1"}
    with (
        LocalCluster(dashboard_address="127.0.0.1:0", **options) as cluster,
        Client(cluster) as client,
    ):
        yield header("job", "time", "result", "peak memory of a worker")
        for title, job in jobs.items():
            start = time.perf_counter()
            mean = job.compute()
            seconds, peak = time.perf_counter() - start, max(client.run(peak_megabytes).values())
            yield row(title, f"{seconds:.0f} s", f"{mean / 1000:,.0f} km", f"{peak:.0f} MB")


SECTIONS = {"cluster": main}
