"""Builds a user's Cython extension against the installed package."""

import importlib.machinery
import importlib.util
import shutil
from pathlib import Path

from geodesic_core import cython_api
from tests.helpers.support import GLIBC, ROOT, run_python

# Each function with a batch form, and the dtype of each of its results.
RESULTS = {
    "distance": "d",
    "inverse": "ddd",
    "direct": "ddd",
    "spherical.law_of_cosines": "d",
    "spherical.haversine": "d",
    "spherical.vincenty": "d",
    "vincenty.inverse": "dddiddi",
    "vincenty.direct": "ddd",
}


def build(source, folder, include=(), optimise="-O0"):
    """Compile `source` in `folder`; return its spec, and the paths of the declarations it used."""
    source, folder = Path(source), Path(folder)
    if source.parent != folder:
        shutil.copy(source, folder)
    openmp = ["-fopenmp"] if GLIBC else []
    # An editable install keeps the declarations beside the compiled modules, off Python's path.
    include = [*include, Path(cython_api.__file__).parents[1]]
    done = run_python(f"""
        import gc, os
        gc.disable()  # which takes a quarter off Cython's time
        from Cython.Build import Dependencies, cythonize
        from setuptools import Extension, setup
        os.chdir({str(folder)!r})
        flags = dict(extra_compile_args={[*openmp, optimise]}, extra_link_args={openmp})
        extension = Extension({source.stem!r}, [{source.name!r}], **flags)
        modules = cythonize([extension], language_level=3, include_path={[*map(str, include)]})
        setup(ext_modules=modules, script_args=["--quiet", "build_ext", "--inplace"])
        print(Dependencies.create_dependency_tree().all_dependencies({source.name!r}))
    """)
    spec = importlib.machinery.PathFinder.find_spec(source.stem, [str(folder)])
    return spec, done.stdout.splitlines()[-1]


def imported(spec):
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def load(source, folder, optimise="-O0"):
    return imported(build(source, folder, optimise=optimise)[0])


def batch_function(caller):
    """Return a function that runs the batch form of a name in RESULTS, from columns x to y."""
    by_results = {1: caller.one, 3: caller.three, 7: caller.seven}
    return lambda name, x, y, figure=None: by_results[len(y)](name, *x, *y, figure)


def load_batch_caller(folder, optimise="-O0"):
    return batch_function(load(ROOT / "tests/data/batch_caller.pyx", folder, optimise))
