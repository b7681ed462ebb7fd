"""Runs other projects' own tests with the switch and without. `.ci/dependents` sets them up.

python -m tests.dependents.check FOLDER_OF_THEIR_SOURCES
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from tests.helpers.pairs import pairs
from tests.helpers.support import ROOT

# For each project, pytest's arguments. None of these tests needs the network.
SUITES = {
    "geopy": ["--noconftest", "geopy-sdist/test/test_distance.py"],
    "GeographicLib": ["--pyargs", "geographiclib.test"],
    "pyproj": ["--noconftest", "pyproj-sdist/test/test_geod.py"],
    "ObsPy": [
        "--pyargs",
        "obspy.geodetics.tests.test_util_geodetics",
        "obspy.taup.tests.test_taup_geo",
    ],
    "MovingPandas": [
        "--pyargs",
        *(f"movingpandas.tests.test_{name}" for name in ("geometry_utils", "trajectory")),
        "movingpandas.tests.test_trajectory_stop_detector",
    ],
    "MetPy": [
        "-k",  # these download their data
        "not (momentum_xarray_units or parse_grid_arguments_xarray or find_peaks)",
        "metpy-sdist/tests/calc/test_calc_tools.py",
        "metpy-sdist/tests/calc/test_cross_sections.py",
        "metpy-sdist/tests/interpolate/test_slices.py",
    ],
}


def passed(arguments, folder, is_switched):
    """Return the names of the tests that pass, and how many calls the switch answered."""
    switch = ["-m", "geodesic_core.compat"] * is_switched
    counter = ["-p", "tests_of_the_switch.counter"] * is_switched
    with tempfile.TemporaryDirectory() as scratch:
        report, count = Path(scratch, "report.xml"), Path(scratch, "count")
        # Under another name, since some of the projects have a package of tests too.
        Path(scratch, "tests_of_the_switch").symlink_to(ROOT / "tests/dependents")
        options = "-q", "-p", "no:cacheprovider", "--import-mode=importlib", f"--junitxml={report}"
        subprocess.run(
            [sys.executable, "-P", *switch, "-m", "pytest", *counter, *options, *arguments],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": scratch, "COUNT_FILE": str(count), "MPLBACKEND": "agg"},
            stdout=subprocess.DEVNULL,
        )
        cases = ElementTree.parse(report).iter("testcase")
        names = {
            f"{case.get('classname').rpartition('.')[2]}.{case.get('name')}"
            for case in cases
            if not {child.tag for child in case} & {"failure", "error", "skipped"}
        }
        return names, int(count.read_text()) if is_switched else 0


def check_suite(project, folder):
    before, _ = passed(SUITES[project], folder, False)
    after, answered = passed(SUITES[project], folder, True)
    lost = before - after
    print(f"{project}: {len(before)} pass without the switch, and {len(before & after)} with it.")
    print(f"  It answered {answered:,} calls.")
    for name in sorted(lost):
        print(f"  {name} FAILED")
    return bool(before) and answered > 0 and not lost


def check_haversine():
    """Its sdist lacks the data of its tests, so this runs a job both ways."""
    import haversine

    from geodesic_core import compat
    from tests.dependents import counter

    a, b = np.split(np.transpose(pairs("random", 2000)), 2, axis=1)

    def job():
        rows = [haversine.haversine(p, q, "m") for p, q in zip(a.tolist(), b.tolist(), strict=True)]
        table = haversine.haversine_vector(a[:99], b[:99], "m", comb=True)
        return np.concatenate([rows, haversine.haversine_vector(a, b, "m"), table.ravel()])

    found = job()
    compat.uninstall()
    worst = np.abs(found - job()).max()
    print(f"haversine: {len(found):,} distances agree to {worst:.1g} m.")
    print(f"  It answered {counter.answered:,} calls.")
    return counter.answered > 0 and worst < 1e-5  # the peer's formula loses digits far away


if __name__ == "__main__":
    verdicts = [check_suite(project, sys.argv[1]) for project in SUITES]
    sys.exit(not all([*verdicts, check_haversine()]))
