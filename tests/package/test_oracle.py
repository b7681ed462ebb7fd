"""The references themselves, and the tables that a script derives."""

import itertools
import re
import runpy
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest

import geodesic_core as geo
from tests.helpers.support import NM, ROOT


@mp.workdps(30)
def elliptic_end(lat, azimuth, arc, a, f):
    """The length and the end of a geodesic from longitude 0, by Legendre's elliptic integrals."""
    f = mp.mpf(f)
    beta, alpha = mp.atan((1 - f) * mp.tan(mp.radians(lat))), mp.radians(azimuth)
    sin0 = mp.sin(alpha) * mp.cos(beta)
    start = mp.atan2(mp.sin(beta), mp.cos(alpha) * mp.cos(beta))
    q, e2 = 1 - sin0**2, f * (2 - f)
    m = -q * e2 / (1 - e2)

    def change(integral):
        return integral(start + arc) - integral(start)

    length = a * (1 - f) * change(lambda s: mp.ellipe(s, m))
    lam = sin0 * change(lambda s: mp.ellippi(q, s, m) - e2 * mp.ellipf(s, m)) / (1 - f)
    z = mp.sqrt(q) * mp.sin(start + arc)
    radius = a * mp.sqrt(1 - z * z)
    values = length, radius * mp.cos(lam), radius * mp.sin(lam), a * (1 - f) * z
    return [np.longdouble(mp.nstr(value, 25)) for value in values]


@pytest.mark.parametrize("f", [0, geo.WGS84.f, 0.2, -0.2])
@pytest.mark.parametrize("start", [(10, 50, 3), (-70, 170, 1.5), (0.5, 91, 0.001)])
def test_oracle_agrees_with_mpmath(oracle, f, start):
    length, *end = elliptic_end(*start, 6378137, f)
    found, _ = oracle.shoot(start[0], 0, start[1], length, geo.Ellipsoid(6378137, f))
    assert oracle.norm(found - np.array(end)) < 0.05 * NM


@pytest.mark.parametrize("path", ["simd/coefficients.h", "kernels/local_series.h"])
def test_tables_are_what_their_scripts_derive(path):
    table = ROOT / "src/geodesic_core/vector" / path
    header = runpy.run_path(str(table.with_name(f"make_{table.stem}.py")))["header"]
    assert table.read_text() == header()


@pytest.mark.slow
def test_the_regional_table_is_what_its_script_fits(oracle):
    """The last digits of a fit depend on the platform, so the polynomials' values are compared."""
    folder = ROOT / "src/geodesic_core/vector/kernels"
    script = SimpleNamespace(**runpy.run_path(str(folder / "make_regional_fit.py")))
    texts = script.header(), (folder / "regional_fit.h").read_text()
    assert len({text.partition("= {")[0] for text in texts}) == 1
    for text, f in itertools.product(texts, (1e-6, 1 / 1000, geo.WGS84.f, 1 / 290)):
        rows = [row.split(",") for row in re.findall(r"    \{(.*)\},", text)]
        coefficients = np.polynomial.polynomial.polyval(f, np.array(rows, float).T)
        for name, lines in script.sample(oracle.Real(f), seed=1).items():
            terms = script.kept(name)
            own, coefficients = np.split(coefficients, [len(terms)])
            assert np.abs(script.system(terms, lines) @ [*own, -1]).max() < 2 * script.TOLERANCE
