"""The README's figures, taken from the records of a whole run."""

from .harness import processor
from .manual import Sections
from .records import Duel, Note, Records, Row, header, row, times, with_prefix

# The words for a job and for its peer, then the section, title and peer that it was measured under.
JOBS = [
    (
        "[Distance](docs/recipes.md) between two real places",
        "pyproj",
        ("pairs", "`distance`, real places", "pyproj `Geod.inv`"),
    ),
    (
        "[Nearest place](docs/many-to-many.md) among 500,000",
        "pykdtree",
        ("index", "`nearest`, k = 1, real places", "pykdtree"),
    ),
    (
        "[Distance to the nearest coast](docs/near-shapes.md)",
        "Shapely, on a flat map",
        ("shapes", "nearest coast, from anywhere", "planar `STRtree`"),
    ),
    (
        "[Join](docs/near-shapes.md) of a point to the nearest of Helsinki's streets",
        "projecting, then GeoPandas",
        ("columns", "`sjoin_nearest`, points to streets", "`to_crs`, GeoPandas"),
    ),
    (
        "[Area](docs/geometry-columns.md) of a building in a column of WKB",
        "Shapely, on a flat map",
        ("columns", "`area`, buildings, Arrow", "`from_wkb`, flat"),
    ),
]


def _find(sections: Sections, section: str, title: str, peer: str) -> Duel:
    for record in sections[section]:
        duel = record.duel if isinstance(record, Row) else None
        if duel and (duel.title, duel.peer) == (title, peer):
            return duel
    raise SystemExit(f"The README needs {title} beside {peer}. Install the peers and the data.")


def headline(sections: Sections) -> Records:
    _, ours, _, theirs = _find(sections, *JOBS[0][2])
    both = _find(sections, "pairs", "`inverse`, real places", "pyproj `Geod.inv`")
    yield Note(
        "Distances, azimuths and positions on the Earth for Python: **exact to 15 nanometres (nm) "
        f"for every pair of\npoints, and {theirs / ours:.0f} times as fast as pyproj**. A million "
        f"distances between real places take {with_prefix(1e6 * ours, 's')} on one core\n"
        f"({processor()}). pyproj's call also gives azimuths; with those, the ratio is "
        f"{both.theirs / both.ours:.0f}."
    )


def speeds(sections: Sections) -> Records:
    yield header("job", "time for each, in a batch", "beside", "times as fast")
    for job, peer, source in JOBS:
        found = _find(sections, *source)
        yield row(job, with_prefix(found.ours, "s"), peer, times(found.theirs / found.ours))
