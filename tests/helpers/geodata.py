"""Real geometries, from packages that carry them."""

from functools import cache
from pathlib import Path

import numpy as np
import pyogrio
import shapely


@cache
def countries():
    """Return Natural Earth's 177 countries (public domain). Sudan's ring is invalid."""
    folder = Path(pyogrio.__file__).parent / "tests/fixtures/naturalearth_lowres"
    return pyogrio.read_dataframe(folder / "naturalearth_lowres.shp")


def edges_of(lines):
    """Return each edge of `lines` as a line of its own."""
    xy, of = shapely.get_coordinates(lines, return_index=True)
    return shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)[of[:-1] == of[1:]])
