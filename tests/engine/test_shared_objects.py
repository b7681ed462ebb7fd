"""Threads share indexes, routes and ellipsoids, with a GIL or without one."""

import sysconfig
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.support import run_python


def test_eight_threads_from_the_first_use():
    done = run_python("from tests.helpers import stress; stress.main(4)", PYTHON_GIL="")
    state = "off" if sysconfig.get_config_var("Py_GIL_DISABLED") else "on"
    assert (done.stdout.strip(), done.stderr) == (f"The GIL was {state}", "")


@pytest.mark.sweep(2)
@pytest.mark.parametrize("delay", [0, 0.002, 0.005, 0.01])
def test_threads_import_the_package_and_its_modules_at_once(delay):
    code = f"""
        import numpy, threading, time
        modules = "shapes", "rhumb", "spherical", "vincenty", "compat.geopy", "compat.pyproj"
        modules += "compat.haversine", "compat.geographiclib", "compat.sklearn"
        threading.Thread(target=__import__, args=["geodesic_core"]).start()
        time.sleep({delay})
        for name in modules:
            threading.Thread(target=__import__, args=["geodesic_core." + name]).start()
    """
    assert run_python(code).stderr == ""


def test_threads_share_an_array_of_shapely_objects_and_leave_it_writable():
    import shapely

    points = shapely.points(np.zeros((2000, 2)))
    index = geo.shapes.ShapeIndex(points[:1])
    jobs = [geo.shapes.length, index.nearest, lambda given: geo.shapes.distance(given, given)]
    with ThreadPoolExecutor(4) as pool:
        assert not any(pool.map(lambda job: np.any(job(points)), jobs * 40))
    assert points.flags.writeable
