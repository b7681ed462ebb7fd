"""Buffers by latitude, distance and style, since their cost depends on the three together.

Each cell is our time over that of the trip through UTM. The trip's answers are far wrong at the
larger distances, so there it is only a yardstick.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

import geodesic_core as geo
from tests.helpers.lines import railway

from . import geodata
from .buffers import at_most, through_utm
from .harness import race
from .records import Records, header, row, times, with_prefix

LATITUDES = 0, 40, 60, 70, 78, 85
MERIDIAN, ZONE = 27, 32635
COUNT, SECONDS_A_CELL = 50, 0.1
FLAT, BEVEL, MITRE = {"cap_style": "flat"}, {"join_style": "bevel"}, {"join_style": "mitre"}


def islands() -> Any:
    """Return islands of the Aegean, each in metres east and north of its own centre."""
    coasts = geodata.coasts("i")
    coasts = coasts[shapely.within(coasts, shapely.box(23, 35, 28, 40))]
    found = shapely.get_parts(shapely.polygonize(coasts))
    return [
        shapely.transform(each, lambda xy: (xy - xy.mean(axis=0)) * [88_000, 111_000])
        for each in found[:: len(found) // COUNT]
    ]


def placed(shapes: Any, latitude: float) -> Any:
    def lon_lat(metres: Any) -> Any:
        azimuths, lengths = np.degrees(np.arctan2(*metres.T)), np.hypot(*metres.T)
        return np.column_stack(geo.direct(latitude, MERIDIAN, azimuths, lengths)[1::-1])

    return shapely.transform(shapes, lon_lat)


def cases() -> Iterator[tuple[str, Any, float, dict[str, str], float]]:
    """Yield the title, shapes, distance, style and target of each row of the grid.

    The target holds wherever the buffer stays a degree clear of the pole.
    """
    land, rng = islands(), np.random.default_rng(0)
    railways = [shapely.LineString(railway(rng, 12)) for _ in range(COUNT)]
    for size, most in (22e3, 1.5), (370e3, 1.5), (1e6, 3), (3e6, 3), (5e6, np.inf):
        yield "islands", land, size, {}, most
    for size in 370e3, 3e6:
        yield "points", shapely.centroid(land), size, {}, 3
    for name, style in ("", {}), (", flat", FLAT), (", bevelled", BEVEL), (", mitred", MITRE):
        yield f"railways{name}", railways, 800, style, 3


def over_the_trip(shapes: Any, size: float, style: dict[str, str]) -> float:
    jobs = {
        "ours": lambda: geo.shapes.buffer(shapes, size, **style),
        "trip": through_utm(shapes, size, ZONE, **style),
    }
    ours, trip = race(jobs, SECONDS_A_CELL).values()
    return ours / trip


def main() -> Records:
    yield header("shapes", "distance", *(f"{latitude}°" for latitude in LATITUDES), "target")
    for title, shapes, size, style, most in cases():
        cells, worst = [], 0.0
        for latitude in LATITUDES:
            moved = placed(shapes, latitude)
            top = shapely.total_bounds(moved)[3]
            is_clear = most < np.inf and geo.distance(top, 0, 89, 0) > size
            ratio = over_the_trip(moved if is_clear else moved[::10], size, style)
            cells.append(times(ratio))
            worst = max(worst, ratio * is_clear)
        yield row(title, with_prefix(size, "m"), *cells, at_most(worst, most) if worst else "")


SECTIONS = {"buffer grid": main}
