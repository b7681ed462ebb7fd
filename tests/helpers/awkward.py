"""Ordinary data whose cost could far exceed its size."""

import numpy as np
import shapely


def matching_tracks(fixes, wild):
    """Return two noisy records of one drive. The first has (0, 0) in the rows that are `wild`."""
    rng = np.random.default_rng(0)
    headings = rng.normal(0, 0.1, fixes).cumsum()
    drive = 1e-4 * np.column_stack([2 * np.sin(headings), np.cos(headings)]).cumsum(axis=0)
    tracks = drive + np.array([24.9, 60.2]) + rng.normal(0, 3e-5, (2, fixes, 2))
    tracks[0, wild] = 0
    return shapely.linestrings(tracks)


def holed_across_180(holes, vertices):
    """Return a lake with many islands, in longitudes from 0 to 360 and then from -180 to 180."""
    side = int(np.ceil(np.sqrt(holes)))
    x, y = np.divmod(np.arange(holes), side) * np.array([[1.8 / side]]) + [[179.1], [-17.9]]
    shell = shapely.segmentize(shapely.box(179, -18, 181, -16), 8 / vertices)
    lake = shapely.Polygon(shell.exterior, shapely.boundary(shapely.box(x, y, x + 0.01, y + 0.01)))
    return lake, shapely.transform(lake, lambda xy: xy - [360, 0] * (xy > 180))
