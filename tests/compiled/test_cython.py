"""Callers in Cython."""

import operator
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import geodesic_core as geo
from geodesic_core import cython_api
from tests.helpers import extension
from tests.helpers.extension import RESULTS
from tests.helpers.pairs import mixed
from tests.helpers.support import ROOT, run_python, same_bits

ROWS = np.append(np.transpose(mixed(300)), [[91, 0, 0, 0], [0, np.nan, 0, 0]], axis=0).copy()


def without_comments(pxd):
    return re.sub(r"\s*#.*", "", pxd.read_text())


INSTALLED = without_comments(Path(cython_api.__file__).with_name("cython_api.pxd"))
# Releases whose declarations are today's would build the same binary.
RELEASES = sorted(
    path.parts[-3]
    for path in ROOT.glob("tests/released/*/geodesic_core/cython_api.pxd")
    if without_comments(path) != INSTALLED
)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Both callers in one extension, since most of a build is Cython's own code."""
    folder = tmp_path_factory.mktemp("callers")
    sources = (ROOT / "tests/data" / name for name in ("caller.pyx", "batch_caller.pyx"))
    (folder / "caller.pyx").write_text("\n".join(map(Path.read_text, sources)))
    return extension.build(folder / "caller.pyx", folder)


@pytest.mark.parametrize("pxd", ["installed", *RELEASES])
def test_a_separate_extension_calls_the_pxd_in_prange(built, tmp_path, pxd):
    if pxd != "installed":  # Against those declarations, it is the binary that a user already has.
        include = [ROOT / "tests/released" / pxd]
        built = extension.build(ROOT / "tests/data/caller.pyx", tmp_path, include)
    spec, declarations = built
    assert ("released/" in declarations) == (pxd != "installed")
    assert pxd == "installed" or f"released/{pxd}/geodesic_core" in declarations
    np.save(tmp_path / "rows.npy", ROWS)
    run_python(f"""
        import os, sys, numpy as np
        os.chdir({str(tmp_path)!r})
        sys.path.insert(0, os.path.dirname({spec.origin!r}))
        import caller
        out = np.empty(({len(ROWS)}, 22))
        caller.run(np.load("rows.npy"), out, "Mars", 1000)
        np.save("out.npy", out)
    """)

    def in_python(a, b, c, d):
        coerce, mars = {"errors": "coerce"}, {"errors": "coerce", "ellipsoid": "Mars"}
        return [
            geo.distance(a, b, c, d, **coerce),
            geo.distance(a, b, c, d, **mars),
            *geo.inverse(a, b, c, d, **mars),
            *geo.direct(a, b, d, c, **mars),
            geo.spherical.law_of_cosines(a, b, c, d, 1000, **coerce),
            geo.spherical.haversine(a, b, c, d, **coerce),
            geo.spherical.vincenty(a, b, c, d, 1000, **coerce),
            *geo.vincenty.inverse(a, b, c, d, **mars),
            *geo.vincenty.direct(a, b, d, c, **mars),
            geo.distance(a, b, c, d, **mars),
        ]

    assert same_bits(np.load(tmp_path / "out.npy"), [in_python(*row) for row in ROWS.tolist()])


def test_the_manuals_examples_run(tmp_path):
    page = (ROOT / "docs/compiled.md").read_text(encoding="utf-8")
    (tmp_path / "example.pyx").write_text("\n".join(re.findall(r"(?s)```cython(.*?)```", page)))
    example = extension.load(tmp_path / "example.pyx", tmp_path)
    lat, lon, legs = *ROWS.T[:2, :100], np.empty(99)
    example.legs(lat, lon, legs)
    assert same_bits(legs, geo.leg_lengths(lat, lon)[1:])
    with pytest.raises(ValueError, match="one item fewer"):
        example.legs(lat, lon, legs[1:])
    assert example.first_within(lat, lon, lat[40], lon[40], 1e-3) == 40


@pytest.fixture(scope="module")
def batch(built):
    return extension.batch_function(extension.imported(built[0]))


def columns(name, n=None):
    """Arguments, and room for the results."""
    a, b, c, d = ROWS.T[:, :n]
    x = [a, b, d, c * 2e5] if name.endswith("direct") else [a, b, c, d]
    return [*map(np.array, x)], [np.full(len(a), 7, kind) for kind in RESULTS[name]]


def expected(name, x, figure=None):
    options = {} if figure is None else {"radius" if "spherical" in name else "ellipsoid": figure}
    return np.atleast_2d(operator.attrgetter(name)(geo)(*x, errors="coerce", **options))


@pytest.mark.parametrize("n", [0, 1, 2, 3, 25, None])
@pytest.mark.parametrize("name", RESULTS)
def test_a_batch_has_the_bits_of_the_array_call(batch, name, n):
    for figure in [None, 1000.0] if "spherical" in name else [None, "Mars", geo.Ellipsoid(9, -0.1)]:
        x, y = columns(name, n)
        assert batch(name, x, y, figure) == "ok"
        assert same_bits(y, expected(name, x, figure))


@pytest.mark.parametrize("name", RESULTS)
def test_a_batch_takes_any_strides(batch, name):
    (a, b, c, d), y = columns(name)
    x = np.broadcast_to(a[0], a.shape), b[::-1], np.repeat(c, 3)[::3], d
    tables = [np.repeat(part, 2) for part in y]
    y = [table[::-2] for table in tables]
    assert batch(name, x, y) == "ok"
    assert same_bits(y, expected(name, x))
    assert all((table[::2] == 7).all() for table in tables)


@pytest.mark.parametrize("name", RESULTS)
def test_unequal_lengths_are_reported_and_nothing_is_written(batch, name):
    x, y = columns(name, 50)
    for odd in range(4 + len(y)):
        for short in slice(49), slice(1), slice(0), None:
            views = [*x, *y]
            views[odd] = short and views[odd][short]
            assert batch(name, views[:4], views[4:]) == "unequal lengths"
    assert (np.array(y) == 7).all()


@pytest.mark.parametrize("radius", [0.0, -1.0, np.inf, np.nan])
def test_an_invalid_radius_is_reported(batch, radius):
    x, y = columns("distance", 5)
    assert batch("spherical.haversine", x, y, radius) == "invalid radius"
    assert (y[0] == 7).all()


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(-3, 3)), min_size=5, max_size=5))
def test_an_output_may_overlap_the_inputs_in_any_way(batch, layouts):
    n = 2600  # more than a block
    memory = np.random.default_rng(0).uniform(-90, 90, 3 * n + 5)
    *x, y = (
        memory[start:][::step][:n] if step else np.broadcast_to(memory[start], n)
        for start, step in [*layouts[:4], (layouts[4][0], layouts[4][1] or 1)]
    )
    distances = geo.distance(*x)
    assert batch("distance", x, [y]) == "ok"
    assert same_bits(y, distances)


def test_batches_run_on_many_threads_at_once(batch):
    def solve(_):
        x, y = columns("inverse")
        batch("inverse", x, y, "Moon")
        return y

    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(solve, range(16)))
    assert same_bits(found, [expected("inverse", columns("inverse")[0], "Moon")] * 16)
