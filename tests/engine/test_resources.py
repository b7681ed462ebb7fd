"""Threads, processes, signals and memory."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.pairs import mixed, pairs
from tests.helpers.processes import extra_megabytes, needs_proc, seconds_to_interrupt
from tests.helpers.support import SANITIZED, run_python, same_bits
from tests.helpers.sweeps import size


@pytest.mark.sweep(3)
@pytest.mark.parametrize("workers", [1, 2, 7, -1])
@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_errors_in_a_large_threaded_call_name_the_first_index(workers, dtype):
    rows = np.array(pairs("random", 1_000_003), dtype)
    rows[2, -1] = 91
    with pytest.raises(ValueError, match=r"^lat2\[1000002\] is 91.0"):
        geo.distance(*rows, workers=workers)
    rows[3, 600_000] = np.inf
    with pytest.raises(ValueError, match=r"^lon2\[600000\] is inf"):
        geo.distance(*rows, workers=workers)
    result = geo.distance(*rows, workers=workers, errors="coerce")
    assert np.flatnonzero(np.isnan(result)).tolist() == [600_000, 1_000_002]


def test_many_caller_threads_with_different_options():
    rows = mixed(4000)
    options = [
        {"ellipsoid": body, "unit": unit, "workers": workers}
        for body in ("WGS84", "Mars", "Moon", geo.Ellipsoid(1, 0.1))
        for unit, workers in (("m", 1), ("mi", 2))
    ]
    expected = [geo.inverse(*rows, **each) for each in options]
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda each: geo.inverse(*rows, **each), options * 3))
    assert same_bits(found, expected * 3)


def test_batches_release_the_gil():
    # With forced switches out of the way, the other thread can run only if the call lets it.
    rows, go, ran = pairs("antipodal", 8000), threading.Event(), []
    thread = threading.Thread(target=lambda: go.wait() and ran.append(True))
    thread.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        go.set()
        for _ in range(1000):
            if not ran:
                geo.distance(*rows)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        thread.join()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_workers_after_fork():
    code = """
        import os, signal, numpy as np, geodesic_core as geo
        lat = np.linspace(-90, 90, 300_000)
        before = geo.distance(lat, 0, 10, 10, workers=2)
        if os.fork() == 0:
            signal.alarm(60)
            os._exit(7 if (geo.distance(lat, 0, 10, 10, workers=2) == before).all() else 1)
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert run_python(code).stdout.strip() == "7"


@pytest.mark.sweep(0)
@pytest.mark.parametrize("statement", ["pass", "np.broadcast_to(1.0, 2 * 10**9).sum()"])
def test_ctrl_c_tests_fail_for_a_call_that_is_short_or_ignores_signals(statement):
    with pytest.raises(AssertionError, match="ran to its end"):
        seconds_to_interrupt("", statement)


@pytest.mark.sweep(1)
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    "statement",
    [
        "geo.inverse(lat, 0, -lat, lon, workers={})",
        "geo.distance(lat, 0, -lat, lon, ellipsoid=geo.Ellipsoid(1, -0.2), workers={})",
        "geo.vincenty.inverse(lat, 0, -lat, lon, workers={})",
    ],
)
def test_ctrl_c_stops_a_long_call(statement, workers):
    setup = "lat, lon = np.linspace(0, 1, 5000)[:, None], np.linspace(179, 180, 5000)"
    assert seconds_to_interrupt(setup, statement.format(workers)) < 1


@pytest.mark.sweep(2)
@needs_proc
@pytest.mark.parametrize("n", size([10**7], [10**7, 10**8]))
@pytest.mark.parametrize(
    "inputs",
    [
        "lat = lon = np.full(n, 10.0)",
        "lat = lon = np.full(n, 10, 'f4')",
        "lat, lon = np.full((n, 2), 10, 'f4').T",
        "lat, lon = np.full((n // 1000, 1), 10.0), np.full(1000, 20)",
    ],
    ids=["float64", "float32", "strided", "broadcast"],
)
def test_memory_beyond_inputs_and_outputs(n, inputs):
    used = extra_megabytes(f"n = {n}; {inputs}", "d = geo.distance(lat, lon, 5, lon, workers=2)")
    assert -1 < used - 8 * n / 1e6 < 32


@needs_proc
def test_in_place_and_masked_calls_copy_nothing():
    setup = "lat = np.full(10**7, 10.0); masked = np.ma.array(np.ones(10**7), mask=lat < 0)"
    assert extra_megabytes(setup, "geo.distance(lat, masked, 5, 5, out=lat)") < 32


POINTS = """
from tests.helpers.pairs import points
lat, lon = points(np.random.default_rng(0), {})
"""


@pytest.mark.sweep(1)
@needs_proc
@pytest.mark.parametrize(
    ("statement", "result"),
    [("geo.cdist(lat, lon, lat, lon, workers=2)", 288), ("geo.pdist(lat, lon)", 144)],
)
def test_matrices_take_little_beyond_their_result(statement, result):
    assert extra_megabytes(POINTS.format(6000), statement) - result < 32


@pytest.mark.sweep(1)
@needs_proc
@pytest.mark.parametrize("n", size([10**5], [10**5, 10**6]))
def test_an_index_takes_memory_for_points_and_results_alone(n):
    statement = f"""
index = geo.PointIndex(lat, lon)
index.nearest(lat, lon, 2, workers=2)
assert 4 < len(index.within(lat, lon, 2.55e7 / {n} ** 0.5, workers=2).rows) / {n} < 6
"""
    assert extra_megabytes(POINTS.format(n), statement) < 32 + (300 + 5 * 48) * n / 1e6


FAR_SIDE = POINTS + "index = geo.PointIndex(lat / 900, 180 + lon / 900); here = np.zeros({})"


@needs_proc
def test_an_index_takes_little_memory_when_every_point_is_a_candidate():
    statement = "index.nearest(here, 0); assert not len(index.within(here, 0, 1.995e7).rows)"
    assert extra_megabytes(FAR_SIDE.format(30_000, 200), statement) < 32


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    "statement",
    [
        "index.nearest(here, 0, workers=2)",
        "geo.PointIndex(90, lon).nearest(here, 0, workers=2)",  # every point is as near as any
        "geo.PointIndex(90, lon, ellipsoid=geo.Ellipsoid(1, 0.1)).within(here, 0, 9)",
        "geo.PointIndex(np.tile(lat, 100), np.resize(lon[1:], 100 * len(lon)))",
        "index.within(here, 0, 1.995e7, workers=2)",
        "geo.pdist(lat[:15000], lon[:15000], ellipsoid=geo.Ellipsoid(1, 0.1), workers=2)",
    ],
)
def test_ctrl_c_stops_many_to_many(statement):
    assert seconds_to_interrupt(FAR_SIDE.format(100_000, 3_000_000), statement) < 1


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    "statement",
    [
        "geo.closest_point(89.9, lon, 0, 0, 0.1, 170)",
        "geo.polygon_area(lat, lon, ellipsoid=flat, workers=2)",
        "geo.densify(lat[:2], lon[:2], 1e-7, ellipsoid=flat)",
    ],
)
def test_ctrl_c_stops_lines_and_areas(statement):
    setup = POINTS.format(4_000_000) + "flat = geo.Ellipsoid(1, 0.1)"
    assert seconds_to_interrupt(setup, statement) < 1


@pytest.mark.sweep(1)
@pytest.mark.parametrize(
    "statement",
    [
        "geo.shapes.ShapeIndex([ring]).nearest(poles, workers=2)",  # every edge is as near as any
        "geo.shapes.ShapeIndex([ring]).within(poles, 1111e3)",
        "geo.shapes.distance(poles, ring)",
        "geo.shapes.distance(ring, shapely.transform(ring, lambda xy: xy * (1, -1)), **flat)",
        "geo.Route(np.full(len(lon), 80), lon).locate(np.full(10**5, 90), 0)",
        "geo.Route(np.full(len(lon), 80), lon).locate(80, -lon, ordered=True)",
    ],
)
def test_ctrl_c_stops_searches_among_shapes(statement):
    setup = """
import shapely
lon, flat = np.linspace(-180, 180, 10**5), {"ellipsoid": geo.Ellipsoid(1, 0.1)}
ring, poles = shapely.linestrings(lon, np.full(10**5, 80)), np.full(10**5, shapely.Point(0, 90))
"""
    assert seconds_to_interrupt(setup, statement) < 1


def test_workers_in_a_thread_that_outlives_the_main_script():
    code = """
        import threading, numpy as np, geodesic_core as geo
        def late():
            threading.main_thread().join()
            print(len(geo.distance(np.zeros(300_000), 0, 10, 10, workers=2)))
        threading.Thread(target=late).start()
    """
    assert run_python(code).stdout.strip() == "300000"


@pytest.mark.sweep(1)
@needs_proc
@pytest.mark.parametrize(
    "statement",
    [
        "route.locate(np.full(240, 90), 0)",
        "geo.shapes.distance(shapely.Point(0, 80), zigzag)",
        "geo.shapes.ShapeIndex([zigzag])",
    ],
)
def test_ties_and_drawn_edges_take_little_memory(statement):
    setup = """
import shapely
route = geo.Route(np.full(10**4, 80), np.linspace(-180, 180, 10**4))
route.locate(0, 0), geo.shapes.ShapeIndex([shapely.Point(0, 0)])
corners = [(170 - 340 * (i % 2), i) for i in range(47)] + [(175, 60), (175, -60), (-170, -60)]
zigzag = shapely.Polygon(corners, [shapely.box(0, -40, 1, -39).exterior])
assert geo.shapes.area(zigzag) > 1e14
"""
    assert extra_megabytes(setup, statement) < 8


@pytest.mark.sweep(1)
@pytest.mark.skipif(SANITIZED, reason="a sanitizer makes frames larger")
@pytest.mark.parametrize("body", ["geo.WGS84", "geo.Ellipsoid(6e6, 0.1)"])
def test_every_call_fits_in_a_small_stack(body):
    # musl gives a thread 128 KiB. The caller here uses a part, as real ones do.
    code = f"""
        import threading, numpy as np, shapely, geodesic_core as geo
        from tests.helpers.pairs import mixed
        on, x, shapes = dict(ellipsoid={body}), np.array(mixed(30)), geo.shapes
        band = shapely.box(-170, 0, 170, 20) - shapely.box(0, 5, 1, 6)
        some = np.array([*shapely.linestrings(x[::-1, ::50].T.reshape(-1, 2, 2)), band])
        calls = [
            lambda: [f(*x, **on) for f in (geo.distance, geo.inverse, geo.direct, geo.cdist)],
            lambda: [f(*x, **on) for f in (geo.vincenty.inverse, geo.vincenty.direct)],
            lambda: [geo.rhumb.inverse(*x, **on), geo.rhumb.direct(*x, errors="coerce", **on)],
            lambda: [geo.inverse(*x.astype("f4")[:, None], **on), geo.spherical.haversine(*x)],
            lambda: [geo.interpolate(*x, 0.3, **on), geo.closest_point(1, 2, *x, **on)],
            lambda: [geo.intersection(*x, *y, **on) for y in (x, x[:, ::-1])],
            lambda: [f(*x[:2], **on) for f in (geo.pdist, geo.leg_lengths, geo.polygon_area)],
            lambda: [geo.densify(*x[:2], 1e6, **on), geo.Route(*x[:2], **on).at(x[0])],
            lambda: geo.Route(*x[:2, :50], **on).locate(*x[2:], ordered=True),
            lambda: geo.look_angles(*x[:2], 1, *x[2:], 2, **on),
            lambda: shapes.buffer(shapely.box(0, 0, 1, 1), 1e3, join_style="mitre", **on),
            lambda: geo.leg_lengths(*x[:2], height=x[3], **on),
            lambda: geo.Route([0, 0, 1], [0, 1, 1], **on).locate([0.1] * 50, 0.5),
            lambda: geo.PointIndex(*x[:2], **on).nearest(*x[2:], 3),
            lambda: [shapes.area(some, **on), shapes.distance(some[:, None], some, **on)],
            lambda: shapes.ShapeIndex(some, **on).nearest(some, 2),
            lambda: [shapes.densify(some, 1e6, **on), shapes.buffer(some[:2], 1e6, 2, **on)],
        ]
        done = []
        threading.stack_size(128 * 1024)
        def deep(n=30):  # calls from C, each of which takes some of the stack
            return [*map(deep, [n - 1])] if n else done.extend(call() for call in calls)
        thread = threading.Thread(target=deep)
        thread.start()
        thread.join()
        assert len(done) == len(calls)
    """
    run_python(code)


@pytest.mark.skipif(sys.platform != "linux" or SANITIZED, reason="limits the address space")
def test_a_result_beyond_the_limit_on_addresses_is_refused():
    code = """
        import resource, numpy as np, shapely, geodesic_core as geo
        resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, resource.RLIM_INFINITY))
        line = shapely.LineString([(0, 0), (1, 0)])
        for call in (
            lambda: geo.shapes.densify(line, 0.003),
            lambda: geo.shapes.buffer(line, 1, quad_segs=4 * 10**6),
            lambda: geo.PointIndex(np.zeros(8000), 0).within(radius=1),
        ):
            try:
                call()
            except MemoryError as error:
                print(error)
    """
    assert run_python(code).stdout.count("GB, more than memory holds") == 3


def test_calls_that_start_threads_work_while_python_exits():
    code = """
        import os, numpy as np, geodesic_core as geo
        from geodesic_core._base.own_thread import on_own_thread
        def job(lat=np.zeros(300_000), distance=geo.distance, on_own_thread=on_own_thread):
            return on_own_thread(len, distance(lat, 0, 1, 1, workers=2))
        class Late:
            def __del__(self, job=job, write=os.write):
                write(1, b"%d" % job())
        job()
        late = Late()
    """
    assert run_python(code, timeout=120).stdout == "300000"
