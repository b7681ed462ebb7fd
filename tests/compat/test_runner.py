"""``python -m geodesic_core.compat`` runs a program as ``python`` does."""

import os
import py_compile
import subprocess
import sys

import pytest

PROGRAM = """
import atexit, pickle, sys
from geographiclib.geodesic import Geodesic
class Own: pass
atexit.register(lambda: print(type(pickle.loads(pickle.dumps(Own())))))
print(sys.argv, sys.path[:2], __name__, __file__, __package__, __spec__ and __spec__.name)
print(vars(sys.modules["__main__"]) is globals(), type(__builtins__), type(__loader__))
print(not hasattr(Geodesic.Inverse, "__wrapped__"), file=sys.stderr)
sys.exit(7)
"""
SWITCH = "-m", "geodesic_core.compat"


@pytest.fixture
def python(tmp_path):
    (tmp_path / "app").mkdir()
    for name in "__main__", "job":
        (tmp_path / f"app/{name}.py").write_text(PROGRAM)
    (tmp_path / "app/__init__.py").touch()
    py_compile.compile(tmp_path / "app/job.py", tmp_path / "job.pyc")
    (tmp_path / "fails.py").write_text("1 / 0")
    # Neither of these is the peer. They also spare each run the import of Numba and of PROJ.
    for folder in tmp_path, tmp_path / "app":
        for name in "haversine", "pyproj":
            (folder / f"{name}.py").write_text("raise SystemExit('this was imported')")

    def run(*arguments):
        command, environment = (
            [sys.executable, *arguments],
            os.environ | {"PYTHONWARNINGS": "error"},
        )
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return run


@pytest.mark.parametrize("program", ["app/job.py", "app", "-m app.job", "-mapp", "job.pyc"])
def test_arguments_main_path_and_status(python, program):
    arguments = *program.split(), "-m", "--", "two words", "--help"
    plain, switched = python(*arguments), python(*SWITCH, *arguments)
    assert (switched.stdout, switched.returncode) == (plain.stdout, 7)
    assert (plain.stderr, switched.stderr) == ("True\n", "False\n")


def test_an_error_in_the_program(python):
    done = python(*SWITCH, "fails.py")
    assert (done.returncode, done.stderr.splitlines()[-1]) == (
        1,
        "ZeroDivisionError: division by zero",
    )


@pytest.mark.parametrize("arguments", ["", "absent.py", "-m", "-m absent.job", "-x", "."])
def test_no_program(python, arguments):
    done = python(*SWITCH, *arguments.split())
    assert (done.returncode, done.stdout, done.stderr[:7]) == (2, "", "usage: ")
