"""Vincenty's inverse and direct solutions, in radians.

T. Vincenty, Survey Review 23 (176), 1975. The control flow and the names mirror the Fortran that
descends from the US National Geodetic Survey's code, so the two can be read side by side.
Departures are marked "Repair". Callers move the angles returned into their usual ranges.
"""

from libc.math cimport M_PI, atan, atan2, copysign, cos, fabs, remainder, sin, sqrt, tan

cdef double TOL = 1.0e-14  # convergence of the inverse
cdef double EPS = 1.0e-15  # stands for zero in a divisor
cdef double DIRECT_EPS = 0.5e-13  # convergence of the direct


cdef inline double nonzero(double x) noexcept nogil:
    return copysign(EPS, x) if fabs(x) < EPS else x


cdef inline double coefficient_c(double cosal2, double rf) noexcept nogil:
    return ((-3.0 * cosal2 + 4.0) / rf + 4.0) * cosal2 / rf / 16.0


cdef Inverse inverse(
    double a, double rf, double b1, double l1, double b2, double l2
) noexcept nogil:
    """Return Vincenty's inverse solution between latitudes `b1`, `b2` and longitudes `l1`, `l2`.

    `a` is the equatorial radius, and `rf` is 1 / f. If the result's `kind` is UNSOLVED, its only
    other field that is set is `it`.
    """
    cdef Inverse out
    cdef double sinlam, coslam, temp, sinsig, cossig, sig, sinal, cosal2, costm, costm2, c, d
    cdef double faz, baz
    cdef bint cycle_longline = True

    cdef double boa = 1.0 - 1.0 / rf
    cdef double beta1 = atan(boa * tan(b1)), beta2 = atan(boa * tan(b2))
    cdef double sinu1 = sin(beta1), cosu1 = cos(beta1), sinu2 = sin(beta2), cosu2 = cos(beta2)

    cdef double dlon = l2 - l1  # the listing's l
    if fabs(dlon) > M_PI:
        dlon = remainder(dlon, 2.0 * M_PI)  # Repair: the listing wraps only once.
    cdef double prev = dlon, test = dlon, lam = dlon
    cdef int it = 0, kind = LONG_LINE

    while cycle_longline:  # longline
        cycle_longline = False
        sinlam = sin(lam)
        coslam = cos(lam)
        temp = cosu1 * sinu2 - sinu1 * cosu2 * coslam
        sinsig = sqrt((cosu2 * sinlam) ** 2 + temp ** 2)
        cossig = sinu1 * sinu2 + cosu1 * cosu2 * coslam
        sig = atan2(sinsig, cossig)
        sinal = cosu1 * cosu2 * sinlam / nonzero(sinsig)
        cosal2 = -sinal ** 2 + 1.0
        costm = -2.0 * (sinu1 * sinu2 / nonzero(cosal2)) + cossig
        costm2 = costm * costm
        c = coefficient_c(cosal2, rf)

        while True:  # antipodal
            if it == MOST_ITERATIONS:  # Repair: the listing can go on for ever.
                out.it = it
                out.kind = UNSOLVED
                return out
            it += 1
            d = (((2.0 * costm2 - 1.0) * cossig * c + costm) * sinsig * c + sig) * (1.0 - c) / rf
            if kind == LONG_LINE:
                lam = dlon + d * sinal
                if fabs(lam - test) >= TOL:
                    if fabs(lam) > M_PI:
                        kind = ANTIPODAL
                        lam = -M_PI if dlon < 0.0 else M_PI
                        sinal = 0.0
                        cosal2 = 1.0
                        test = 2.0
                        prev = test
                        sig = M_PI - fabs(atan(sinu1 / cosu1) + atan(sinu2 / cosu2))
                        sinsig = sin(sig)
                        cossig = cos(sig)
                        c = coefficient_c(cosal2, rf)
                        if fabs(sinal - prev) < TOL:
                            break
                        costm = -2.0 * (sinu1 * sinu2 / nonzero(cosal2)) + cossig
                        costm2 = costm * costm
                        continue
                    if (lam - test) * (test - prev) < 0.0 and it > 5:
                        lam = (2.0 * lam + 3.0 * test + prev) / 6.0
                    prev = test
                    test = lam
                    cycle_longline = True
            else:
                sinal = (lam - dlon) / d
                if (sinal - test) * (test - prev) < 0.0 and it > 5:
                    sinal = (2.0 * sinal + 3.0 * test + prev) / 6.0
                prev = test
                test = sinal
                cosal2 = -sinal ** 2 + 1.0
                sinlam = sinal * sinsig / (cosu1 * cosu2)
                coslam = -sqrt(fabs(-sinlam ** 2 + 1.0))
                lam = atan2(sinlam, coslam)
                temp = cosu1 * sinu2 - sinu1 * cosu2 * coslam
                sinsig = sqrt((cosu2 * sinlam) ** 2 + temp ** 2)
                cossig = sinu1 * sinu2 + cosu1 * cosu2 * coslam
                sig = atan2(sinsig, cossig)
                c = coefficient_c(cosal2, rf)
                if fabs(sinal - prev) >= TOL:
                    costm = -2.0 * (sinu1 * sinu2 / nonzero(cosal2)) + cossig
                    costm2 = costm * costm
                    continue
            break

    if kind == ANTIPODAL:
        faz = sinal / cosu1
        baz = sqrt(-faz ** 2 + 1.0)
        if temp < 0.0:
            baz = -baz
        out.faz = atan2(faz, baz)
        out.baz = atan2(-sinal, sinu1 * sinsig - cosu1 * cossig * baz)
    else:
        out.faz = atan2(cosu2 * sinlam, cosu1 * sinu2 - sinu1 * cosu2 * coslam)
        out.baz = atan2(-cosu1 * sinlam, sinu1 * cosu2 - cosu1 * sinu2 * coslam)

    cdef double ep2 = 1.0 / (boa * boa) - 1.0
    cdef double bige = sqrt(1.0 + ep2 * cosal2)
    cdef double bigf = (bige - 1.0) / (bige + 1.0)
    cdef double biga = (1.0 + bigf * bigf / 4.0) / (1.0 - bigf)
    cdef double bigb = bigf * (1.0 - 0.375 * bigf * bigf)
    cdef double z = bigb / 6.0 * costm * (-3.0 + 4.0 * sinsig ** 2) * (-3.0 + 4.0 * costm2)
    cdef double dsig = bigb * sinsig * (costm + bigb / 4.0 * (cossig * (-1.0 + 2.0 * costm2) - z))
    out.s = (boa * a) * biga * (sig - dsig)
    out.sig = sig
    out.lam = lam
    out.it = it
    out.kind = kind
    return out


cdef Direct direct(
    double a, double f, double glat1, double glon1, double faz, double s
) noexcept nogil:
    cdef Direct out
    cdef double sy = 0, cy = 0, cz = 0, e = 0
    cdef int _

    cdef double r = 1.0 - f
    cdef double tu = r * sin(glat1) / cos(glat1)
    cdef double sf = sin(faz), cf = cos(faz)
    cdef double baz = 0.0
    if cf != 0.0:
        baz = atan2(tu, cf) * 2.0
    cdef double cu = 1.0 / sqrt(tu * tu + 1.0)
    cdef double su = tu * cu, sa = cu * sf
    cdef double c2a = -sa * sa + 1.0
    cdef double x = sqrt((1.0 / r / r - 1.0) * c2a + 1.0) + 1.0
    x = (x - 2.0) / x
    cdef double c = 1.0 - x
    c = (x * x / 4.0 + 1.0) / c
    cdef double d = (0.375 * x * x - 1.0) * x
    tu = s / r / a / c
    cdef double y = tu
    for _ in range(MOST_ITERATIONS):  # Repair: the listing never ends on NaN.
        sy = sin(y)
        cy = cos(y)
        cz = cos(baz + y)
        e = cz * cz * 2.0 - 1.0
        c = y
        x = e * cy
        y = e + e - 1.0
        y = (((sy * sy * 4.0 - 3.0) * y * cz * d / 6.0 + x) * d / 4.0 - cz) * sy * d + tu
        if fabs(y - c) <= DIRECT_EPS:
            break
    baz = cu * cy * cf - su * sy
    c = r * sqrt(sa * sa + baz * baz)
    d = su * cy + cu * sy * cf
    out.glat2 = atan2(d, c)
    c = cu * cy - su * sy * cf
    x = atan2(sy * sf, c)
    c = ((-3.0 * c2a + 4.0) * f + 4.0) * c2a * f / 16.0
    d = ((e * cy * c + cz) * sy * c + y) * sa
    out.glon2 = glon1 + x - (1.0 - c) * d * f
    out.baz = atan2(sa, baz) + M_PI
    return out
