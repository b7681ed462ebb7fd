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

/* name_ij is the coefficient of d^2i l^2j in that series: a polynomial in w, lowest power first. */
typedef struct {{
{}
}} gc_local_series;

/* What each of those approximates. Four numbers: its number of terms; whether it is in squares of
 * the polar radius of curvature; the power of 1 + e'^2 w that divides it; and the number of terms
 * above. Then four for each of those: its powers of w and of e'^2, numerator and denominator. */
static const int gc_local_table[] = {{
{}
}};
"""

Powers = tuple[int, ...]  # of d, l, sin(phi), cos(phi) and v; the last two may be negative


class Series:
    """A sum of products of those powers, up to DEGREE in d and l together."""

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
        """The partial derivative by one of the five."""
        return Series(
            (tuple(p - (i == variable) for i, p in enumerate(key)), value * key[variable])
            for key, value in self.terms.items()
        )

    def by_latitude(self) -> Series:
        slope_of_v = term(s=1, c=-1, v=-1) - term(s=1, c=-1, v=1)
        return self.by(2) * term(c=1) - self.by(3) * term(s=1) + self.by(4) * slope_of_v

    def northward(self) -> Series:
        """The derivative by the second point's latitude."""
        return self.by(0) + self.by_latitude() / 2

    def eastward(self) -> Series:
        return self.by(1)


def term(d: int = 0, lam: int = 0, s: int = 0, c: int = 0, v: int = 0) -> Series:
    return Series(iter([((d, lam, s, c, v), Fraction(1))]))


def rise_of(slope: Series) -> Series:
    """How much a function of latitude with this derivative gains from the middle to the end."""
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
    """S, from |grad S|^2 = 4 S. A term of degree k adds 4 k times itself to the left side."""
    S = term(d=2, v=-6) + term(lam=2, c=2, v=-2)
    for k in range(4, DEGREE + 1, 2):
        north, east = S.northward(), S.eastward()
        S -= (north * north * NORTH2 + east * east * EAST2).of_degree(k) / (4 * k - 4)
    return S


def integral(S: Series, slope: Series) -> Series:
    """The integral of Z over the line's longitude, less l Z(phi), for Z with this derivative.

    Its rate along the line, whose direction is grad S, is Z at the end times that of longitude.
    """
    north, east = S.northward() * NORTH2, S.eastward() * EAST2
    given = north * term(lam=1) * slope / 2 - east * rise_of(slope)
    rest = given.of_degree()
    for k in range(3, DEGREE, 2):
        rest -= (given + north * rest.northward() + east * rest.eastward()).of_degree(k) / (2 * k)
    return rest


def bearing(S: Series) -> Series:
    """The tangent of the mean of the two headings, over l cos(phi) v^2 / d."""
    east = (S.eastward() * EAST).of_degree(1, 3, 5, 7) * term(lam=-1, c=-1, v=1) / 2
    excess = (S.northward() * NORTH).of_degree(3, 5, 7) * term(d=-1, v=3) / 2
    return east * (term() - excess * (term() - excess * (term() - excess)))


def coefficient(series: Series, i: int, j: int) -> tuple[int, dict[tuple[int, int], Fraction]]:
    """That of d^2i l^2j, as a polynomial in w = cos^2(phi) and E = e'^2, over a power of v^2."""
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
    """Divided by l sin(phi)."""
    return Series(((d, lam - 1, s - 1, c, v), x) for (d, lam, s, c, v), x in series.terms.items())


def functions() -> Iterator[tuple[str, int, int, int, Series]]:
    """Each coefficient: its series' name, its powers of d^2 and l^2, and its number of terms."""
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
            along_a_parallel = name == "length" and i == 0  # so it has a factor of w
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
