"""Derive the series for local lines: ``python make_local_series.py > local_series.h``.

At a fixed mid-latitude phi, everything about a line is a power series in its differences of
latitude and longitude, d and l. We find each, a degree at a time, from a differential equation at
the second point, in exact fractions. The unit of length is the polar radius of curvature, so with
v^2 = 1 + e'^2 cos^2(phi), the meridian's radius of curvature is 1 / v^3 and a parallel's cos / v.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import comb

DEGREE = 8

# The coefficients that the kernels use, by their powers of d^2 and l^2, with the number of terms in
# w that each is fitted with. Within the kernels' reach, at the Earth's size and a flattening of
# 1/150, nothing left out moves a point by over 0.6 nm, or an area by over 0.01 m^2.
KEPT = {
    "length": {"20": 6, "11": 6, "02": 5, "30": 4, "21": 4, "12": 5, "03": 4}
    | {"31": 2, "22": 3, "13": 4, "04": 4},
    "bearing": {"10": 5, "01": 3, "20": 3, "11": 4, "02": 5, "12": 3, "03": 3},
    "turn": {"10": 4, "01": 3, "20": 2, "11": 3, "02": 4},
    "area": {"10": 5, "01": 5, "20": 3, "11": 4, "02": 4, "30": 2, "21": 2, "12": 3, "03": 4},
}
TEMPLATE = """\
/* Written by make_local_series.py. */

/* name_ij is the coefficient of d^2i l^2j in series `name`: a polynomial in w, lowest first. */
typedef struct {{
{}
}} gc_local_series;

/* The exact function that each member of gc_local_series approximates, in the same order. An entry
 * starts with four numbers: the member's number of terms; whether it is in squares of the polar
 * radius of curvature; the power of 1 + e'^2 w that divides it; and the number of terms in its
 * numerator. Each of those terms then has four numbers: its powers of w and of e'^2, and the
 * numerator and denominator of its factor. */
static const int gc_local_table[] = {{
{}
}};
"""

Powers = tuple[int, ...]  # the powers of d, l, sin(phi), cos(phi), v; the last two may be negative


class Series:
    """A sum of products of powers of d, l, sin(phi), cos(phi) and v, up to DEGREE in d and l."""

    def __init__(self, terms: Iterator[tuple[Powers, Fraction]]) -> None:
        total: dict[Powers, Fraction] = {}
        for (d, lam, s, c, v), value in terms:
            if d + lam <= DEGREE:
                for k in range(s // 2 + 1):  # sin^2 = 1 - cos^2
                    key = d, lam, s % 2, c + 2 * k, v
                    total[key] = total.get(key, Fraction()) + value * comb(s // 2, k) * (-1) ** k
        self.terms = {key: value for key, value in total.items() if value}

    def __add__(self, other: Series) -> Series:
        return Series(iter([*self.terms.items(), *other.terms.items()]))

    def __sub__(self, other: Series) -> Series:
        return self + other / -1

    def __truediv__(self, divisor: int) -> Series:
        return Series((key, value / divisor) for key, value in self.terms.items())

    def __mul__(self, other: Series) -> Series:
        return Series(
            (tuple(i + j for i, j in zip(a, b, strict=True)), x * y)
            for a, x in self.terms.items()
            for b, y in other.terms.items()
            if a[0] + a[1] + b[0] + b[1] <= DEGREE
        )

    def of_degree(self, *degrees: int) -> Series:
        return Series((k, value) for k, value in self.terms.items() if k[0] + k[1] in degrees)

    def by(self, variable: int) -> Series:
        """Return the partial derivative by the variable whose index in `Powers` is `variable`."""
        return Series(
            (tuple(p - (i == variable) for i, p in enumerate(key)), value * key[variable])
            for key, value in self.terms.items()
        )

    def by_latitude(self) -> Series:
        slope_of_v = term(s=1, c=-1, v=-1) - term(s=1, c=-1, v=1)
        return self.by(2) * term(c=1) - self.by(3) * term(s=1) + self.by(4) * slope_of_v

    def northward(self) -> Series:
        """Return the derivative by the second point's latitude."""
        return self.by(0) + self.by_latitude() / 2

    def eastward(self) -> Series:
        return self.by(1)


def term(d: int = 0, lam: int = 0, s: int = 0, c: int = 0, v: int = 0) -> Series:
    return Series(iter([((d, lam, s, c, v), Fraction(1))]))


def rise_of(slope: Series) -> Series:
    """Return how much a function of latitude with derivative `slope` gains from middle to end."""
    total = step = slope * term(d=1) / 2
    for k in range(2, DEGREE + 1):
        step = step.by_latitude() * term(d=1) / (2 * k)
        total += step
    return total


def at_end(function: Series) -> Series:
    return function + rise_of(function.by_latitude())


NORTH, EAST = at_end(term(v=3)), at_end(term(c=-1, v=1))  # radians for a unit of length
NORTH2, EAST2 = NORTH * NORTH, EAST * EAST


def squared_length() -> Series:
    """Return the squared length S, found from |grad S|^2 = 4 S.

    A term of degree k adds 4 k times itself to the left side.
    """
    S = term(d=2, v=-6) + term(lam=2, c=2, v=-2)
    for k in range(4, DEGREE + 1, 2):
        north, east = S.northward(), S.eastward()
        S -= (north * north * NORTH2 + east * east * EAST2).of_degree(k) / (4 * k - 4)
    return S


def integral(S: Series, slope: Series) -> Series:
    """Return the integral of Z over the line's longitude, less l Z(phi).

    Z is the function of latitude whose derivative is `slope`, and `S` is the squared length. The
    integral's rate along the line, whose direction is grad S, is Z at the end times the rate of
    longitude.
    """
    north, east = S.northward() * NORTH2, S.eastward() * EAST2
    given = north * term(lam=1) * slope / 2 - east * rise_of(slope)
    rest = given.of_degree()
    for k in range(3, DEGREE, 2):
        rest -= (given + north * rest.northward() + east * rest.eastward()).of_degree(k) / (2 * k)
    return rest


def bearing(S: Series) -> Series:
    """Return the tangent of the mean of the two headings, divided by l cos(phi) v^2 / d."""
    east = (S.eastward() * EAST).of_degree(1, 3, 5, 7) * term(lam=-1, c=-1, v=1) / 2
    excess = (S.northward() * NORTH).of_degree(3, 5, 7) * term(d=-1, v=3) / 2
    return east * (term() - excess * (term() - excess * (term() - excess)))


def coefficient(series: Series, i: int, j: int) -> tuple[int, dict[tuple[int, int], Fraction]]:
    """Return the coefficient of d^2i l^2j in `series`, as a polynomial divided by a power of v^2.

    The result is that power, and a map from the powers of w = cos^2(phi) and E = e'^2 to the
    polynomial's coefficients.
    """
    terms = {k[2:]: value for k, value in series.terms.items() if k[:2] == (2 * i, 2 * j)}
    below = max(0, *(-v // 2 for _, _, v in terms))
    above: Counter[tuple[int, int]] = Counter()
    for (s, c, v), value in terms.items():
        assert s == c % 2 == v % 2 == 0
        for k in range(v // 2 + below + 1):
            above[c // 2 + k, k] += value * comb(v // 2 + below, k)  # type: ignore[assignment]
    found = {powers: Fraction(value) for powers, value in sorted(above.items()) if value}
    assert min(found)[0] >= 0  # nothing is singular at a pole
    return below, found


def over_sine(series: Series) -> Series:
    """Return `series` divided by l sin(phi)."""
    return Series(((d, lam - 1, s - 1, c, v), x) for (d, lam, s, c, v), x in series.terms.items())


def functions() -> Iterator[tuple[str, int, int, int, Series]]:
    """Yield each kept coefficient's name, powers of d^2 and l^2, number of terms, and series."""
    S = squared_length()
    found = {
        "length": S,
        "bearing": bearing(S),
        "turn": over_sine(integral(S, term(c=1))),
        "area": over_sine(integral(S, term(c=1, v=-4))),
    }
    for name, kept in KEPT.items():
        for powers, terms in kept.items():
            i, j = map(int, powers)
            along_a_parallel = name == "length" and i == 0  # Such a term has a factor of w.
            yield name, i, j, terms, found[name] * term(c=-2 * along_a_parallel)


def header() -> str:
    """Return the text of local_series.h."""
    members, table = [], []
    for name, i, j, count, series in functions():
        below, above = coefficient(series, i, j)
        members.append(f"    double {name}_{i}{j}[{count}];")
        in_squares = int(name in ("length", "area"))
        table.append(f"    /* {name}_{i}{j} */ {count}, {in_squares}, {below}, {len(above)},")
        terms = [f"{w},{e},{x.numerator},{x.denominator}," for (w, e), x in above.items()]
        table += ["    " + " ".join(terms[at : at + 5]) for at in range(0, len(terms), 5)]
    return TEMPLATE.format("\n".join(members), "\n".join(table))


if __name__ == "__main__":
    print(header(), end="")
