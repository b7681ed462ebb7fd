"""Shapes beside gometry, the one peer that measures them on the ellipsoid. Its edges are planar."""

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import shapely

from geodesic_core import shapes
from tests.helpers.geodata import countries

from .geodata import buildings, counties, streets
from .harness import Job, peer
from .records import Note, Records, Row, duel, duel_header

PAIRS = 1000

gometry = peer("gometry")


def theirs(geometries: Any) -> Any:
    return gometry.from_wkb(shapely.to_wkb(geometries), crs=4326)


def beside_gometry() -> Records:
    if gometry is None:
        return
    gaps = []

    def compared(title: str, ours: Job, peers: Job, items: int) -> Row:
        a, b = np.ravel(ours()), np.ravel(peers())
        gaps.append(np.abs(a - b).sum() / np.abs(b).sum())
        return duel(title, ours, "gometry", peers, None, items)

    areas, lines = buildings(), streets()
    yield duel_header()
    for name, title, data in (
        ("area", "buildings", areas),
        ("area", "counties", counties()),
        ("area", "countries", countries().geometry.to_numpy()),
        ("length", "streets", lines),
    ):
        ours, peers = partial(getattr(shapes, name), edges="planar"), getattr(gometry, name)
        column = pa.array(shapely.to_wkb(data))
        yield compared(
            f"`{name}`, {title}, from WKB",
            partial(ours, column),
            lambda peers=peers, column=column: peers(gometry.from_wkb(column, crs=4326)),
            len(data),
        )
    rng = np.random.default_rng(0)
    a, b, others = (rng.choice(data, PAIRS) for data in (areas, lines, lines))
    for name, title, first in (
        ("distance", "buildings to streets", a),
        ("distance", "points to streets", shapely.centroid(a)),
        ("distance", "streets to streets", others),
    ):
        yield compared(
            f"`{name}`, {title}",
            partial(getattr(shapes, name), first, b, edges="planar"),
            partial(getattr(gometry, name), theirs(first), theirs(b)),
            PAIRS,
        )
    points = shapely.centroid(a)
    index, their_index = (
        shapes.ShapeIndex(lines, edges="planar"),
        gometry.SpatialIndex(theirs(lines)),
    )
    yield duel(
        "nearest street, in Helsinki",
        partial(index.nearest, points),
        "gometry",
        partial(their_index.nearest, theirs(points), return_distance=True),
        None,
        PAIRS,
    )
    yield Note(f"In each job but the last, the two differ by {max(gaps):.0e} of the total at most.")


SECTIONS = {"gometry": beside_gometry}
