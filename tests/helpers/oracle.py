"""An independent reference: the geodesic's integrals by quadrature, in extended precision.

It shares no series and no solver with the package. test_oracle.py checks it against mpmath.
"""

import numpy as np

Real = np.longdouble
AVAILABLE = np.finfo(Real).eps < 1e-18
PI = 4 * np.arctan(Real(1))


def _gauss_legendre(n):
    x = np.polynomial.legendre.leggauss(n)[0].astype(Real)
    for _ in range(3):  # polish the double-precision nodes
        before, p = np.ones_like(x), x
        for k in range(2, n + 1):
            before, p = p, ((2 * k - 1) * x * p - (k - 1) * before) / k
        slope = n * (x * p - before) / (x * x - 1)
        x = x - p / slope
    return (x + 1) / 2, 1 / ((1 - x * x) * slope * slope)


def _radians(degrees):
    return np.fmod(np.asarray(degrees, Real), 360) * PI / 180


def _reduced(lat, f):
    phi = _radians(lat)
    sin, cos = (1 - f) * np.sin(phi), np.abs(np.cos(phi))
    return sin / np.hypot(sin, cos), cos / np.hypot(sin, cos)


def position(lat, lon, ellipsoid):
    """Return the Cartesian coordinates of `lat` and `lon`, along the last axis."""
    a, f = Real(ellipsoid.a), Real(ellipsoid.f)
    (sin, cos), lam = _reduced(lat, f), _radians(lon)
    parts = np.broadcast_arrays(cos * np.cos(lam), cos * np.sin(lam), (1 - f) * sin)
    return a * np.stack(parts, axis=-1)


def _tangent(sin_phi, cos_phi, lam, east, north):
    parts = (
        -east * np.sin(lam) - north * sin_phi * np.cos(lam),
        east * np.cos(lam) - north * sin_phi * np.sin(lam),
        north * cos_phi,
    )
    vector = np.stack(np.broadcast_arrays(*parts), axis=-1)
    return vector / norm(vector)[..., None]


def heading(lat, lon, azimuth):
    """Return the Cartesian unit vector of `azimuth` at `lat` and `lon`."""
    phi, alpha = _radians(lat), _radians(azimuth)
    return _tangent(np.sin(phi), np.cos(phi), _radians(lon), np.sin(alpha), np.cos(alpha))


def norm(vector):
    return np.sqrt((vector * vector).sum(axis=-1))


def shoot(lat, lon, azimuth, distance, ellipsoid):
    """Return the Cartesian end of a geodesic of up to half a lap, and its unit tangent there."""
    a, f = Real(ellipsoid.a), Real(ellipsoid.f)
    nodes, weights = _gauss_legendre(24 if abs(f) < 0.01 else 56)
    (sin_beta, cos_beta), alpha = _reduced(lat, f), _radians(azimuth)
    sin_alpha0, rate = np.sin(alpha) * cos_beta, np.cos(alpha) * cos_beta
    sin_beta, rate = np.broadcast_arrays(sin_beta, rate)

    def speed(arc):  # ds / dsigma over a, at arcs along a last axis
        z = sin_beta[..., None] * np.cos(arc) + rate[..., None] * np.sin(arc)
        return np.sqrt((1 - f) ** 2 + f * (2 - f) * z * z)

    target = np.asarray(distance, Real) / a + 0 * rate
    arc = target
    for _ in range(3 if abs(f) < 0.01 else 6):
        length = arc * (speed(arc[..., None] * nodes) @ weights)
        arc = arc + (target - length) / speed(arc[..., None])[..., 0]
    lag = f * (2 - f) * sin_alpha0 * arc * ((1 / (1 + speed(arc[..., None] * nodes))) @ weights)

    sin, cos = np.sin(arc), np.cos(arc)
    z, north = sin_beta * cos + rate * sin, rate * cos - sin_beta * sin
    omega = np.arctan2(sin * np.sin(alpha), cos_beta * cos - sin_beta * sin * np.cos(alpha))
    lam, radius = _radians(lon) + omega - lag, np.hypot(sin_alpha0, north)
    end = a * np.stack([radius * np.cos(lam), radius * np.sin(lam), (1 - f) * z], axis=-1)
    scale = np.hypot(z, (1 - f) * radius)
    return end, _tangent(z / scale, (1 - f) * radius / scale, lam, sin_alpha0, north)


def miss(lat1, lon1, lat2, lon2, azimuth, distance, ellipsoid):
    """Return how far short of point 2 a geodesic ends, and how far to its side, in metres.

    The first is the error of the distance, and the second that of the azimuth times |m12|.
    """
    end, tangent = shoot(lat1, lon1, azimuth, distance, ellipsoid)
    gap = position(lat2, lon2, ellipsoid) - end
    along = (gap * tangent).sum(axis=-1)
    return along.astype(float), norm(gap - along[..., None] * tangent).astype(float)
