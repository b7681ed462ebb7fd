"""The constants of an ellipsoid.

Each integrand along a geodesic is a smooth function of u = sin^2(beta) on [0, 1]. We fit it once
for each ellipsoid, with as many Chebyshev terms as that flattening needs, so no flattening is
limited by a series truncated for the Earth.
"""

cimport cython
from libc.math cimport M_PI, asin, asinh, ceil, cos, fabs, log, sqrt

from geodesic_core._native.geodesy.core cimport (
    LOCAL_TABLE,
    MAX_TERMS,
    REGIONAL_FLATTEST,
    REGIONAL_POWERS,
    REGIONAL_TABLE,
    CEllipsoid,
    Series,
)
from geodesic_core._native.geodesy.span cimport zone

ctypedef double (*Integrand)(const CEllipsoid*, double) noexcept nogil

# The vector kernels turn angles of up to f pi with short Taylor series. This limit admits Mars.
cdef double FLATTEST_VECTOR = 1.0 / 150

# NODES[n] has the n Chebyshev nodes of [0, 1].
cdef double NODES[MAX_TERMS + 1][MAX_TERMS]


cdef void place_nodes() noexcept:
    cdef int n, i
    for n in range(MAX_TERMS + 1):
        for i in range(n):
            NODES[n][i] = (1 - cos(M_PI * (i + 0.5) / n)) / 2


place_nodes()


# The next five functions return (F(u) - F(0)) / u for an integrand F, in a form where nothing
# cancels.

cdef double length_slope(const CEllipsoid* g, double u) noexcept nogil:
    return (1 - g.f) * g.ep2 / (1 + sqrt(1 + g.ep2 * u))


cdef double longitude_slope(const CEllipsoid* g, double u) noexcept nogil:
    return -g.f * length_slope(g, u) / (1 + (1 - g.f) * sqrt(1 + g.ep2 * u))


cdef double spread_slope(const CEllipsoid* g, double u) noexcept nogil:
    return g.ep2 / sqrt(1 + g.ep2 * u)


cdef double norm_slope(const CEllipsoid* g, double u) noexcept nogil:
    cdef double e2 = g.f * (2 - g.f), w = sqrt(1 - e2 * u)
    return e2 / (w * (1 + w))


cdef double meridian_slope(const CEllipsoid* g, double u) noexcept nogil:
    """Return the slope for the meridian's length. Here `u` is sin^2 of the geodetic latitude."""
    cdef double e2 = g.f * (2 - g.f), n = 1 / (1 - e2 * u)
    return (1 - e2) * n * (e2 + norm_slope(g, u))


cdef double isometric_slope(const CEllipsoid* g, double u) noexcept nogil:
    """Return the derivative of e atanh(e x) by x = sin(phi), where `u` is the square of x."""
    cdef double e2 = g.f * (2 - g.f)
    return e2 / (1 - e2 * u)


cdef double area_t(double x) noexcept nogil:
    """Return t(x), the function in Karney's (2013) integral for the area."""
    cdef double r = sqrt(fabs(x))
    return x + sqrt(1 + x) * (asinh(r) if x > 0 else asin(r)) / r


cdef double area_integrand(const CEllipsoid* g, double u) noexcept nogil:
    """Return e^2 / 2 times the divided difference of `area_t` between e'^2 and e'^2 u."""
    cdef double x = g.ep2, y = x * u, total = 1, term = 1, powers = 0, power = 1
    cdef int k
    if fabs(x) > 0.6:
        total = (area_t(x) - area_t(y)) / (x - y)
    else:  # The difference would cancel, so divide the Taylor series term by term.
        for k in range(1, 80):
            powers = powers * y + power
            total += term / (2 * k + 1) * powers
            term *= -2.0 * k / (2 * k + 1)
            power *= x
    return g.f * (2 - g.f) / 2 * total


cdef void interpolate(double* c, int n) noexcept nogil:
    """Replace `c`, a function's values at NODES[n], by the coefficients of its interpolant."""
    cdef const double* node = NODES[n]
    cdef int i, k
    # Newton's divided differences, then their expansion (Bjorck and Pereyra, 1970).
    for k in range(1, n):
        for i in range(n - 1, k - 1, -1):
            c[i] = (c[i] - c[i - 1]) / (node[i] - node[i - k])
    for k in range(n - 2, -1, -1):
        for i in range(k, n - 1):
            c[i] -= node[k] * c[i + 1]


cdef void fit(Series* series, const CEllipsoid* g, Integrand function, int n) noexcept nogil:
    cdef int i
    series.terms = n
    for i in range(n):
        series.coefficient[i] = function(g, NODES[n][i])
    interpolate(series.coefficient, n)


cdef void fit_local_series(CEllipsoid* g) noexcept nogil:
    """Fit `g.local` to the exact coefficients in LOCAL_TABLE, and `g.zone` to `zone`.

    vector/kernels/local_series.h describes the layout of the table.
    """
    cdef const int* entry = LOCAL_TABLE
    cdef double* c = <double*>&g.local
    cdef double above[8]
    cdef double powers[8]
    cdef double w, value
    cdef int i, k, n, _
    for k in range(8):
        powers[k] = powers[k - 1] * g.ep2 if k else 1
    while c < <double*>(&g.local + 1):
        n = entry[0]
        above[:] = [0, 0, 0, 0, 0, 0, 0, 0]
        for k in range(4, 4 + 4 * entry[3], 4):
            above[entry[k]] += powers[entry[k + 1]] * entry[k + 2] / entry[k + 3]
        for i in range(n):
            w, value = NODES[n][i], 0
            for k in range(7, -1, -1):
                value = value * w + above[k]
            w, c[i] = 1 / (1 + g.ep2 * w), value * (1 + g.ep2 * entry[1])
            for _ in range(entry[2]):
                c[i] *= w
        interpolate(c, n)
        c, entry = c + n, entry + 4 + 4 * entry[3]

    n = sizeof(g.zone) // sizeof(double)
    for i in range(n):
        value = sqrt(1 - NODES[n][i])
        g.zone[i] = zone(g.f, value) / value
    interpolate(g.zone, n)


cdef void fit_regional_lines(CEllipsoid* g) noexcept nogil:
    """Set `g.regional` to the coefficients of vector/kernels/regional_fit.h at `g.f`."""
    cdef double* c = <double*>&g.regional
    cdef double f = g.f, value
    cdef int i, k
    for i in range(<int>(sizeof(g.regional) // sizeof(double))):
        value = 0
        for k in range(REGIONAL_POWERS - 1, -1, -1):
            value = value * f + REGIONAL_TABLE[i][k]
        c[i] = value


cdef void reduce(Series* series, int lowest_power, double constant) noexcept nogil:
    """Fold into `series` the factors of the reduction formula for integrals of powers of a sine.

    Term k of `series` multiplies the power `lowest_power + 2 k` of the sine. `constant` is stored
    as the constant term.
    """
    cdef double wallis = 1
    cdef int k, power
    series.constant = constant
    for k in range(series.terms):
        power = lowest_power + 2 * k
        if power > 1:
            wallis *= (power - 1.0) / power
        series.coefficient[k] *= wallis
        series.weight[k] = 1 / (power * wallis)


cdef void along_a_meridian(Series* series) noexcept nogil:
    """Turn the reduced `series` into a constant and one plain polynomial, by setting q to 1."""
    cdef double v = 0
    cdef int k
    for k in range(series.terms - 1, -1, -1):
        v += series.coefficient[k]
        series.coefficient[k] = v * series.weight[k]
    series.constant += v


cdef int terms_for(double ep2) noexcept nogil:
    """Return how many terms a fit needs for an error of 1e-17, where `ep2` is e'^2.

    The number follows from how far the branch point at -1 / e'^2 lies from [0, 1].
    """
    if fabs(ep2) < 1e-6:
        return 3
    cdef double x = fabs(2 / ep2 + 1)
    cdef double terms = ceil(log(4e15 * fabs(ep2)) / log(x + sqrt(x * x - 1)))
    return max(3, <int>terms) if terms < MAX_TERMS else MAX_TERMS


@cython.final
cdef class NativeEllipsoid:
    """The constants of the ellipsoid with equatorial radius a > 0 and flattening f < 1."""

    def __cinit__(self, double a, double f):
        cdef CEllipsoid* g = &self.c
        cdef double e2 = f * (2 - f)
        g.a = a
        g.f = f
        g.ep2 = e2 / ((1 - f) * (1 - f))
        g.authalic = zone(f, 1)
        # On a prolate body the equation in omega has several roots near the antipode.
        g.vector = 0 <= f <= FLATTEST_VECTOR
        # The slope in Newton's step is wrong by about f^2. These two tolerances keep the error that
        # this leaves below 1e-16.
        g.distance_tolerance = 1e-8 / max(f, 1e-3)
        g.azimuth_tolerance = 2e-16 / max(f * f, 1e-6)

        cdef int k, n = terms_for(g.ep2)
        fit(&g.norm, g, norm_slope, n)
        fit(&g.length, g, length_slope, n)
        reduce(&g.length, 2, -f)
        fit(&g.longitude, g, longitude_slope, n - 1)  # This series has a further factor of f.
        reduce(&g.longitude, 2, f)
        fit(&g.spread, g, spread_slope, n)
        reduce(&g.spread, 2, 0)
        fit(&g.area, g, area_integrand, n)
        reduce(&g.area, 1, 0)
        fit(&g.meridian, g, meridian_slope, min(n + 2, <int>MAX_TERMS))
        reduce(&g.meridian, 2, -e2)
        along_a_meridian(&g.meridian)
        # The kernels take divided differences of the isometric series, which would magnify the
        # rounding of a direct fit. So its derivative is fitted, and then integrated.
        fit(&g.isometric, g, isometric_slope, min(n + 2, <int>MAX_TERMS))
        for k in range(g.isometric.terms):
            g.isometric.coefficient[k] /= 2 * k + 1
        if g.vector:
            fit_local_series(g)
        # On a sphere, the general kernels are as quick as the regional ones.
        g.has_regional = 0 < f <= REGIONAL_FLATTEST
        if g.has_regional:
            fit_regional_lines(g)

    def __bytes__(self):
        """Return the bytes of the C struct, for running the kernels without Python."""
        return (<char*>&self.c)[:sizeof(CEllipsoid)]

    def __reduce__(self):
        return NativeEllipsoid, (self.c.a, self.c.f)
