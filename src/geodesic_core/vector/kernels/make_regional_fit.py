"""Fit the polynomials of regional.h: ``python make_regional_fit.py > regional_fit.h``.

Sample lines are solved by quadrature, and each polynomial is fitted to them by least squares, at
several flattenings. Each coefficient is then interpolated as a polynomial in the flattening.
With ``--prune``, the script instead searches for the terms to keep, and prints them for `TERMS`.

The fits are good to 1e-16, so the work needs a long double of 64 bits or more, as on Linux. LAPACK
has none, which is why the linear algebra is written out. Lengths are in equatorial radii.
"""

from __future__ import annotations

import sys
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

Real = np.longdouble
Array = NDArray[np.longdouble]
Term = tuple[int, int, int]  # the powers of v n^2, h and u

RIGHT = 2 * np.arctan(Real(1))
REACH = 0.5  # in right angles; `regional_rows` in regional.h has the test
FLATTEST = 1 / Real(290)  # past every ellipsoid of the Earth; Mars would need more terms, and time
FLATTENINGS = 6

# The terms that each polynomial keeps. Its string has a word for each power of v. A word has a
# digit for each power of h, and that digit is the number of powers of u.
TERMS = {
    "length": "011234434321 223342321 333211 321 2",
    "omega": "5443432321 3333212 2112 1",
    "area": "5543223213 43223121 3221 11",
}
TOLERANCE = 3e-16  # the error that pruning allows, in the units of `sample`: 1.5 nm at 5,000 km

TEMPLATE = """\
/* Written by make_regional_fit.py, which explains the tables. */

#define GC_REGIONAL_REACH {reach}
#define GC_REGIONAL_FLATTEST {flattest!r}

/* X(j, i, count) stands for (v n^2)^j h^i times a polynomial in u of `count` terms. */
{shapes}

/* The coefficients follow the order of the _TERMS lists, and each polynomial in u has its lowest
 * power first. */
typedef struct {{
    double {members};
}} gc_regional_fit;

/* Each coefficient of gc_regional_fit as a polynomial in the flattening, lowest power first. */
#define GC_REGIONAL_POWERS {powers}
static const double gc_regional_table[][GC_REGIONAL_POWERS] = {{
{table}
}};
"""


class Sample(NamedTuple):
    """A polynomial's variables, its wanted values, and how much an error in each matters."""

    h: Array
    vn2: Array
    u: Array
    wanted: Array
    weight: Array


def lines(count: int, seed: int) -> tuple[Array, Array, Array]:
    """Return the mean colatitudes, and differences of latitude and of omega, of `count` lines.

    The lines are random, and crowded towards the limits of those three quantities.
    """
    draws = np.random.default_rng(seed).random((3, count)).astype(Real)
    size, heading, number = np.sin(RIGHT * draws[0]), RIGHT * draws[1], np.arange(count)
    size *= 1.01 * REACH * RIGHT  # omega is up to 1% more than lambda
    north = np.minimum(size * np.cos(heading), REACH * RIGHT)
    middle = north / 2 + (RIGHT - north / 2) * np.where(number % 3, draws[2], draws[2] ** 2)
    return middle, north, np.minimum(size * np.sin(heading) / np.sin(middle), 1.01 * RIGHT)


def gauss_legendre(count: int) -> tuple[Array, Array]:
    """Return `count` Gauss-Legendre nodes and weights for [0, 1].

    A step of Newton's method supplies the digits that NumPy's nodes lack.
    """
    series = np.eye(count + 1, dtype=Real)[count]
    slope, x = legendre.legder(series), legendre.leggauss(count)[0].astype(Real)
    x -= legendre.legval(x, series) / legendre.legval(x, slope)
    weights = 1 / ((1 - x * x) * legendre.legval(x, slope) ** 2)
    return (x[:, None] + 1) / 2, weights[:, None] / weights.sum()


def sample(f: Real, count: int = 3000, seed: int = 0) -> dict[str, Sample]:
    """Solve `count` random lines at the flattening `f`, and return a sample for each polynomial.

    A weighted error is relative to the length, to tan(omega / 2), or to the area of the line's
    lune.
    """
    middle, north, omega = lines(count, seed)
    # Colatitudes keep their digits near the pole. co1 and co2 are geodetic, and start is reduced.
    e2, co1, co2 = f * (2 - f), middle + north / 2, middle - north / 2
    cosines = np.sin(co1) * np.sin(co2)
    start = np.arctan2(np.sin(co1), (1 - f) * np.cos(co1))
    rise = np.arctan2((1 - f) * np.sin(north), cosines + (1 - e2) * np.cos(co1) * np.cos(co2))

    # Delambre's analogies give the arc, the mean heading and the turn on the auxiliary sphere.
    across, along = np.sin(omega / 2), np.cos(omega / 2)
    east, up = across * np.sin(start - rise / 2), along * np.sin(rise / 2)
    half_turn = np.arctan2(across * np.cos(start - rise / 2), along * np.cos(rise / 2))
    sigma, alpha1 = 2 * np.arcsin(np.hypot(east, up)), np.arctan2(east, up) - half_turn
    sin_alpha0, rate = np.sin(alpha1) * np.sin(start), np.cos(alpha1) * np.sin(start)

    nodes, weights = gauss_legendre(14)
    z = np.cos(start) * np.cos(nodes * sigma) + rate * np.sin(nodes * sigma)
    speed = np.sqrt(1 - e2 + e2 * z * z)
    length = sigma * (weights * speed).sum(0)
    lag = sin_alpha0 * sigma * (weights * e2 / (1 + speed)).sum(0)

    # The area down to the equator is, for each radian of longitude, a series in sin(phi). Its value
    # at a pole, times sin(phi), integrates to the turn. The rest has a factor of cos^2(phi).
    zone = [(1 - e2) * e2**k * (k + 1) / Real(2 * k + 1) for k in range(14)]
    rest = sum(sum(zone[k + 1 :]) * (z / speed) ** (2 * k) for k in range(13))
    rest = sin_alpha0 * sigma * (1 - e2) * (weights * rest * z / speed**2).sum(0)

    half = (omega - lag) / 2
    x, w = np.sin(north / 2) ** 2, np.sin(middle) ** 2
    h, u = x + cosines * np.sin(half) ** 2, (1 - w) * (1 - x)
    n = 1 / (1 - e2 * u)
    t, d = np.sin(half) * np.cos(middle), np.cos(half) * np.cos(north / 2)
    area = 2 * sum(zone) * (half_turn - np.arctan2(t, d)) - rest
    wanted_and_weight = {
        "length": (length**2 / n, n / (2 * length**2)),
        "omega": (np.tan(lag / 2) / (cosines * np.sin(half) * np.cos(half)), cosines / 2),
        "area": (area / (t * d * cosines), cosines * np.cos(middle) / 2),
    }
    # A shorter line can bear a larger relative error, up to four times as large.
    care = np.maximum((h / h.max()) ** 0.25, 0.25)
    return {
        name: Sample(h, w * x * n * n, u, wanted, weight * care)
        for name, (wanted, weight) in wanted_and_weight.items()
    }


def system(terms: list[Term], found: Sample) -> Array:
    """Return the weighted equations that fit `terms` to `found`, with the wanted values last."""
    h, vn2, u, wanted, weight = found
    columns = np.transpose([*(vn2**j * h**i * u**k for j, i, k in terms), wanted])
    return np.asarray(columns * weight[:, None])


def triangle(matrix: Array) -> Array:
    """Return the R of a QR factorisation of `matrix`, by Householder's reflections."""
    rows = matrix.T.copy()
    for k in range(len(rows)):
        normal = rows[k, k:].copy()
        normal[0] += np.copysign(np.sqrt(normal @ normal), normal[0])
        if normal.any():
            rows[k:, k:] -= np.outer(rows[k:, k:] @ normal, 2 * normal / (normal @ normal))
    return np.triu(rows.T[: len(rows)])


def back_substitute(upper: Array, right: Array) -> Array:
    found = np.zeros_like(right)
    for k in reversed(range(len(upper))):
        found[k] = (right[k] - upper[k, k + 1 :] @ found[k + 1 :]) / upper[k, k]
    return found


def solution(upper: Array) -> Array:
    """Return the least-squares coefficients from `upper`, which is the `triangle` of a system."""
    return back_substitute(upper[:-1, :-1], upper[:-1, -1])


def can_go(term: Term, terms: list[Term]) -> bool:
    """Return whether `term` can be dropped from `terms` without leaving a gap in Horner's rule."""
    j, i, k = term
    later = [(j, i, k + 1), *[(j, i + 1, 0)] * (k == 0), *[(j + 1, 0, 0)] * (i == k == 0)]
    return not any(each in terms for each in later)


def prune(name: str) -> str:
    """Return the entry of `TERMS` for the polynomial `name`.

    Start from ample terms, and drop the least useful, one by one, while TOLERANCE holds.
    """
    terms = [
        (j, i, k)
        for j, i, k in np.ndindex(7, 14, 8)
        if 0.06 ** (i + j - (name == "length")) * 0.01 ** (j + k) > 1e-19
        and (i + j or name != "length")
    ]
    equations = system(terms, sample(FLATTEST)[name])
    upper, needed = triangle(equations), set()
    while options := [at for at, t in enumerate(terms) if can_go(t, terms) and t not in needed]:
        inverse = back_substitute(upper[:-1, :-1], np.eye(len(terms), dtype=Real))
        cost = solution(upper) ** 2 / (inverse**2).sum(1)  # what each adds to the sum of squares
        at = min(options, key=cost.item)
        fewer, smaller = np.delete(equations, at, 1), triangle(np.delete(upper, at, 1))
        if np.abs(fewer[:, :-1] @ solution(smaller) - fewer[:, -1]).max() > TOLERANCE:
            needed.add(terms[at])
        else:
            equations, upper = fewer, smaller
            del terms[at]
    counts = np.zeros((7, 14), int)
    for j, i, _ in terms:
        counts[j, i] += 1
    return " ".join("".join(map(str, row)).rstrip("0") for row in counts).strip()


def shape(name: str) -> list[tuple[int, int, int]]:
    """Return (power of v, power of h, number of powers of u) for `name`, highest powers first."""
    words = enumerate(TERMS[name].split())
    return [(j, i, int(digit)) for j, word in words for i, digit in enumerate(word)][::-1]


def kept(name: str) -> list[Term]:
    return [(j, i, k) for j, i, count in shape(name) for k in range(count)]


def table() -> Array:
    """Return a row for each coefficient, which holds its polynomial in the flattening."""
    nodes = np.sin(RIGHT * np.arange(FLATTENINGS) / (FLATTENINGS - 1)) ** 2
    fits = []
    for node in nodes:
        found = sample(node * FLATTEST)
        parts = [solution(triangle(system(kept(name), found[name]))) for name in TERMS]
        fits.append(np.concatenate(parts))
    powers = np.arange(FLATTENINGS)
    interpolation = np.pad(nodes[:, None] ** powers, ((0, 1), (0, 1)))
    rows = []
    for values in np.transpose(fits):
        interpolation[:-1, -1] = values
        rows.append(solution(triangle(interpolation)))
    return np.array(rows) / FLATTEST**powers


def header() -> str:
    """Return the text of regional_fit.h."""
    shapes = []
    for name in TERMS:
        rows = groupby(shape(name), key=lambda term: term[0])
        text = [" ".join(f"X({j},{i},{count})" for j, i, count in row) for _, row in rows]
        shapes.append(" \\\n    ".join([f"#define GC_{name.upper()}_TERMS(X)", *text]))
    return TEMPLATE.format(
        reach=REACH,
        flattest=float(FLATTEST),
        shapes="\n".join(shapes),
        members=", ".join(f"{name}[{len(kept(name))}]" for name in TERMS),
        powers=FLATTENINGS,
        table="\n".join(f"    {{{', '.join(repr(float(x)) for x in row)}}}," for row in table()),
    )


if __name__ == "__main__":
    if np.finfo(Real).eps > 2e-19:
        sys.exit("This platform's long double is too short for the fit.")
    if sys.argv[1:] == ["--prune"]:
        print({name: prune(name) for name in TERMS})
    else:
        print(header(), end="")
