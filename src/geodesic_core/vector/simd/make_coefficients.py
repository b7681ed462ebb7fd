"""Derive the polynomials in coefficients.h: ``python make_coefficients.py > coefficients.h``.

Each is a Chebyshev fit, which is within a small factor of the minimax polynomial.
"""

from collections.abc import Callable

import mpmath as mp


def odd_tail(function: Callable[[mp.mpf], mp.mpf]) -> Callable[[mp.mpf], mp.mpf]:
    """Return P such that function(x) = x + x^3 P(x^2)."""
    return lambda u: (function(mp.sqrt(u)) / mp.sqrt(u) - 1) / u


def chebyshev_fit(
    function: Callable[[mp.mpf], mp.mpf], end: mp.mpf, terms: int
) -> tuple[mp.matrix, mp.mpf]:
    """Return the interpolant on [0, end], lowest power first, and its error at the ends."""
    nodes = [end * (1 - mp.cospi(mp.mpf(2 * i + 1) / (2 * terms))) / 2 for i in range(terms)]
    powers = mp.matrix([[x**k for k in range(terms)] for x in nodes])
    fit = mp.lu_solve(powers, [function(x) for x in nodes])
    ends = mp.mpf("1e-20"), mp.mpf(end)
    return fit, max(abs(function(x) - sum(c * x**k for k, c in enumerate(fit))) for x in ends)


def header() -> str:
    """Return the text of coefficients.h."""
    with mp.workdps(50):
        return "\n".join(table_lines()) + "\n"


def table_lines() -> list[str]:
    tables = [
        ("SINE", "(sin x - x) / x^3 in x^2, to pi/4", odd_tail(mp.sin), (mp.pi / 4) ** 2, 6),
        ("WIDE_SINE", "(sin x - x) / x^3 in x^2, to pi/2", odd_tail(mp.sin), (mp.pi / 2) ** 2, 8),
        (
            "COSINE",
            "(cos x - 1) / x^2 in x^2, to pi/4",
            lambda u: (mp.cos(mp.sqrt(u)) - 1) / u,
            (mp.pi / 4) ** 2,
            7,
        ),
        ("ARCSINE", "(asin x - x) / x^3 in x^2, to 1/2", odd_tail(mp.asin), 0.25, 12),
        (
            "ARCTANGENT",
            "(atan x - x) / x^3 in x^2, to tan(pi/8)",
            odd_tail(mp.atan),
            mp.tan(mp.pi / 8) ** 2,
            11,
        ),
        ("ARTANH", "(atanh x - x) / x^3 in x^2, to 1/2", odd_tail(mp.atanh), 0.25, 14),
        (
            "ROUGH_ARC",
            "2 acos(c) / sqrt(1 - c^2) in c, to 1",
            lambda c: 2 / mp.sinc(mp.acos(c)),
            1,
            6,
        ),
    ]
    lines = ["/* Written by make_coefficients.py. Lowest power first. */"]
    for name, meaning, function, end, terms in tables:
        fit, error = chebyshev_fit(function, end, terms)
        lines += ["", f"/* {meaning}; error {float(error):.0e} */"]
        lines += [f"static const double {name}[] = {{"]
        lines += [f"    {float(value)!r}," for value in fit]
        lines += ["};"]
    return lines


if __name__ == "__main__":
    print(header(), end="")
