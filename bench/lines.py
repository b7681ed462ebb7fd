"""Tracks, interpolation and areas, beside pyproj."""

import numpy as np

import geodesic_core as geo

from .harness import duel, duel_header, peer
from .workloads import gps_track, random_points

N = 1_000_000
POLYGONS = 100_000


def main() -> None:
    pyproj, shapely = peer("pyproj"), peer("shapely")
    if pyproj is None:
        return
    geod, (lat, lon), fractions = pyproj.Geod(ellps="WGS84"), gps_track(N), np.linspace(0, 1, N)
    ring = geo.direct(48, 11, 360 * fractions, 5e5 + 1e4 * np.sin(2000 * np.pi * fractions))
    duel_header()
    duel(
        "`path_length`, 10⁶ GPS fixes",
        lambda: geo.path_length(lat, lon),
        "`Geod.line_length`",
        lambda: geod.line_length(lon, lat),
        15,
    )
    duel(
        "`interpolate`, 10⁶ fractions",
        lambda: geo.interpolate(29.97, -95.35, 51.47, -0.45, fractions),
        "`Geod.inv_intermediate`",
        lambda: geod.inv_intermediate(-95.35, 29.97, -0.45, 51.47, N, return_back_azimuth=True),
        5,
    )
    duel(
        "`polygon_area`, 10⁶ vertices",
        lambda: geo.polygon_area(ring.lat, ring.lon),
        "`Geod.polygon_area_perimeter`",
        lambda: geod.polygon_area_perimeter(ring.lon, ring.lat),
        5,
    )
    if shapely:
        lats, lons = random_points(POLYGONS)
        octagons = shapely.buffer(shapely.points(lons, 0.99 * lats), 0.001, quad_segs=2)
        duel(
            "`shapes.area`, 10⁵ octagons",
            lambda: geo.shapes.area(octagons),
            "`Geod.geometry_area_perimeter`",
            lambda: [geod.geometry_area_perimeter(polygon) for polygon in octagons],
            20,
        )
