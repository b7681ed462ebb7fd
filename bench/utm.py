"""Shapes beside the usual way to metres: to UTM, Shapely there, and back.

The rival's time includes its conversions, with a ready Transformer. Flat Shapely, on coordinates
that are already in metres, is the floor.
"""

from collections.abc import Callable
from itertools import starmap
from typing import Any

import numpy as np
import pyproj
import shapely
import shapely.ops

import geodesic_core as geo
from geodesic_core.shapes import ShapeIndex
from tests.helpers.geodata import countries
from tests.helpers.processes import extra_megabytes

from .geodata import buildings, counties, longest_coast, streets
from .harness import race, repeated
from .records import (
    Duel,
    Records,
    duel,
    duel_header,
    for_maintainers,
    header,
    row,
    times,
    verdict,
    with_prefix,
)

SHAPES = 20_000
CALLS = 200
Convert = Callable[[Any], Any]


def conversions(epsg: int) -> tuple[Convert, Convert]:
    def converter(source: int, target: int) -> Convert:
        ready = pyproj.Transformer.from_crs(source, target, always_xy=True)
        return lambda shapes: shapely.transform(shapes, ready.transform, interleaved=False)

    return converter(4326, epsg), converter(epsg, 4326)


def city() -> tuple[Any, Any]:
    """Return boxes of 10 to 40 m, and streets of five vertices, over 15 km of Munich."""
    rng, degrees = np.random.default_rng(0), np.array([1 / 74_400, 1 / 111_200])
    corners, starts = rng.uniform(0, 15_000, (2, SHAPES, 2)) * degrees + [11.45, 48.07]
    boxes = shapely.box(*corners.T, *(corners + rng.uniform(10, 40, (SHAPES, 2)) * degrees).T)
    headings = rng.uniform(0, 2 * np.pi, (SHAPES, 1)) + rng.normal(0, 0.3, (SHAPES, 5)).cumsum(1)
    steps = np.stack([np.sin(headings), np.cos(headings)], -1) * rng.uniform(20, 80, (SHAPES, 5, 1))
    return boxes, shapely.linestrings(starts[:, None] + steps.cumsum(1) * degrees)


def compare(
    title: str,
    ours: Callable[..., Any],
    flat: Callable[..., Any],
    shapes: tuple[Any, ...],
    epsg: int,
    goal: float | None,
    comes_back: bool = False,
) -> Records:
    (there, back), is_single = conversions(epsg), np.ndim(shapes[0]) == 0
    in_metres, calls = [*map(there, shapes)], range(CALLS if is_single else 1)

    def trip() -> Any:
        found = flat(*map(there, shapes))
        return back(found) if comes_back else found

    jobs = {"ours": lambda: ours(*shapes), "trip": trip, "floor": lambda: flat(*in_metres)}
    best = race({name: lambda job=job: [job() for _ in calls] for name, job in jobs.items()})
    each = [time / (len(calls) * np.size(shapes[0])) for time in best.values()]
    ratio = each[1] / each[0]
    cells = *(with_prefix(time, "s") for time in each), times(ratio), verdict(ratio, goal)
    yield row(title, *cells, duel=Duel(title, each[0], "through UTM", each[1]))


def buffers(title: str, shapes: Any, size: float, epsg: int, goal: Any, **style: Any) -> Records:
    yield from compare(
        f"`buffer`, {title}",
        lambda given: geo.shapes.buffer(given, size, **style),
        lambda given: shapely.buffer(given, size, quad_segs=16, **style),
        (shapes,),
        epsg,
        goal,
        comes_back=True,
    )


def searches(title: str, queries: Any, indexed: Any, epsg: int, goals: tuple[Any, Any]) -> Records:
    yield from compare(
        f"build, then `nearest`, {title}",
        lambda a, b: ShapeIndex(b).nearest(a),
        lambda a, b: shapely.STRtree(b).query_nearest(a, return_distance=True, all_matches=False),
        (queries, indexed),
        epsg,
        goals[0],
    )
    yield from compare(
        f"build, then `within` 100 m, {title}",
        lambda a, b: ShapeIndex(b).within(a, 100),
        lambda a, b: shapely.STRtree(b).query(a, "dwithin", 100),
        (queries, indexed),
        epsg,
        goals[1],
    )


def along_lines(real: Any) -> Records:
    """Time the functions along lines, on the streets `real` and on tracks of 1,000 fixes."""
    rng, helsinki, ours = np.random.default_rng(0), 32635, geo.shapes
    lines = rng.choice(real, SHAPES)
    metres = rng.random(SHAPES) * ours.length(lines)
    xy = shapely.get_coordinates(ours.line_interpolate_point(lines, metres))
    crashes = shapely.points(xy + rng.normal(0, 1e-4, xy.shape))
    yield from compare(
        "`line_interpolate_point`, streets",
        lambda given: ours.line_interpolate_point(given, metres),
        lambda given: shapely.line_interpolate_point(given, metres),
        (lines,),
        helsinki,
        2,
        comes_back=True,
    )
    locators = ours.line_locate_point, shapely.line_locate_point
    yield from compare("`line_locate_point`, streets", *locators, (lines, crashes), helsinki, 1.5)
    yield from compare(
        "`substring`, streets",
        lambda given: ours.substring(given, 0.2, 0.7, True),
        lambda given: np.array([shapely.ops.substring(line, 0.2, 0.7, True) for line in given]),
        (real,),
        helsinki,
        10,
        comes_back=True,
    )
    traces = shapely.transform(lines, lambda xy: xy + rng.normal(0, 3e-5, xy.shape))
    headings = rng.normal(0, 0.2, (20, 1000)).cumsum(1)
    fixes = [24.94, 60.17] + np.stack([2 * np.sin(headings), np.cos(headings)], -1).cumsum(1) * 1e-4
    tracks, again = shapely.linestrings([fixes, fixes + rng.normal(0, 5e-5, fixes.shape)])
    for name in "hausdorff_distance", "frechet_distance":
        both = getattr(ours, name), getattr(shapely, name)
        yield from compare(
            f"`{name}`, streets to their traces", *both, (lines, traces), helsinki, 1
        )
        yield from compare(
            f"`{name}`, streets to each other", *both, (lines, lines[::-1]), helsinki, 1
        )
        yield from compare(
            f"`{name}`, tracks to their retraces", *both, (tracks, again), helsinki, 3
        )
        yield from compare(
            f"`{name}`, tracks to each other", *both, (tracks, again[::-1]), helsinki, 3
        )


def on_boxes() -> Records:
    """Time the made-up boxes and streets of `city`, on which the targets were set."""
    (boxes, lines), munich, measures = city(), 32632, (geo.shapes.distance, shapely.distance)
    yield from buffers("boxes, 50 m", boxes, 50, munich, 1.2)
    yield from buffers("random streets, 50 m", lines, 50, munich, 1.2)
    yield from compare("`distance`, box to street", *measures, (boxes, lines), munich, 2)
    dense = lambda s: geo.shapes.densify(s, 10), lambda s: shapely.segmentize(s, 10)
    yield from compare(
        "`densify`, random streets, 10 m", *dense, (lines,), munich, 1.5, comes_back=True
    )
    yield from searches("boxes to streets", boxes, lines, munich, (3, 1.5))


def in_helsinki(areas: Any, lines: Any) -> Records:
    helsinki, measures = 32635, (geo.shapes.distance, shapely.distance)
    pairs = np.resize(areas, len(lines)), lines
    yield from compare("`distance`, buildings to streets", *measures, pairs, helsinki, 2)
    yield from compare(
        "`distance`, streets to streets", *measures, (lines, lines[::-1]), helsinki, 2
    )
    dense = lambda s: geo.shapes.densify(s, 10), lambda s: shapely.segmentize(s, 10)
    yield from compare("`densify`, streets, 10 m", *dense, (lines,), helsinki, 1.5, comes_back=True)
    yield from searches("streets to streets", lines[::2], lines[1::2], helsinki, (None, None))
    yield from along_lines(lines)

    area, line = areas[len(areas) // 2], lines[len(lines) // 2]
    yield from compare(
        "`distance`, one building to one street", *measures, (area, line), helsinki, 2
    )
    index, tree = ShapeIndex(lines), shapely.STRtree(conversions(helsinki)[0](lines))
    nearest = index.nearest, lambda shape: tree.query_nearest(shape, return_distance=True)
    yield from compare("`nearest`, one building", *nearest, (area,), helsinki, 2)
    yield from buffers("one building", area, 50, helsinki, 1)
    yield from buffers("one street", line, 50, helsinki, 1)


def against_the_trip() -> Records:
    yield header(
        "job, for each shape", "ours", "through UTM", "flat Shapely", "ratio to UTM", "target"
    )
    yield from in_helsinki(buildings(), streets())
    areas, measures = counties(), (geo.shapes.distance, shapely.distance)
    # the counties of one UTM zone
    areas = areas[np.abs(shapely.get_x(shapely.centroid(areas)) + 87) < 3]
    yield from compare("`distance`, counties", *measures, (areas, areas[::-1]), 32616, None)
    yield from map(for_maintainers, on_boxes())


def small_arrays() -> Records:
    """Time arrays of 1, 10 and 100 of Helsinki's buildings and streets, drawn at random."""
    areas, lines, (there, back) = buildings(), streets(), conversions(32635)
    jobs = {
        "area": (lambda a, b: geo.shapes.area(a), lambda a, b: shapely.area(there(a))),
        "distance": (geo.shapes.distance, lambda a, b: shapely.distance(there(a), there(b))),
        "shortest_line": (
            geo.shapes.shortest_line,
            lambda a, b: back(shapely.shortest_line(there(a), there(b))),
        ),
        "densify": (
            lambda a, b: geo.shapes.densify(b, 10),
            lambda a, b: back(shapely.segmentize(there(b), 10)),
        ),
    }
    yield header("ratio to UTM, for an array of", "1", "10", "100", "target")
    rng = np.random.default_rng(0)
    for name, both in jobs.items():
        ratios = []
        for size in 1, 10, 100:
            calls = [(rng.choice(areas, size), rng.choice(lines, size)) for _ in range(40)]
            loops = {job: lambda job=job, calls=calls: [*starmap(job, calls)] for job in both}
            ours, trip = race(loops, seconds=1).values()
            ratios.append(trip / ours)
        yield row(f"`{name}`", *map(times, ratios), verdict(min(ratios), 1))

    yield for_maintainers(
        header("time over one shape's", "a list of one", "target", "an SRID", "target")
    )
    area, line = areas[len(areas) // 2], lines[len(lines) // 2]
    jobs["buffer"] = lambda a, b: geo.shapes.buffer(a, 10), None
    forms = (area, line), ([area], [line]), shapely.set_srid([area, line], 4326)
    for name, (job, _) in jobs.items():
        loops = {i: repeated("f(a, b)", CALLS, f=job, a=a, b=b) for i, (a, b) in enumerate(forms)}
        one, listed, tagged = race(loops, seconds=1).values()
        cells = [
            cell
            for ratio, most in ((listed / one, 2), (tagged / one, 1.7))
            for cell in (times(ratio), f"{most}x " + ("met" if ratio <= most else "MISSED"))
        ]
        yield for_maintainers(row(f"`{name}`", *cells))


def against_the_floor() -> Records:
    """Time countries beside flat Shapely in degrees.

    Its answers are not in metres, so only a row that loses goes in the manual.
    """
    yield duel_header()
    shapes = countries().geometry.to_numpy()
    jobs = {
        "12-mile buffers": (
            lambda: geo.shapes.buffer(shapes, 12, unit="nmi"),
            lambda: shapely.buffer(shapes, 0.2, quad_segs=16),
            30,
        ),
        "`distance`, all pairs": (
            lambda: geo.shapes.distance(shapes[:, None], shapes),
            lambda: shapely.distance(shapes[:, None], shapes),
            3,
        ),
    }
    for title, (ours, flat, most) in jobs.items():
        name, goal = "flat Shapely, in degrees", round(1 / most, 3)
        found = duel(f"177 countries, {title}", ours, name, flat, goal)
        yield found if found.duel.is_lost else for_maintainers(found)


def antarctica() -> Any:
    return countries().set_index("name").geometry["Antarctica"]


def part_of_a_coast(vertices: int) -> Any:
    return shapely.LineString(longest_coast()[:vertices])


def growth() -> Records:
    yield header("buffer of 1 km", "vertices in", "vertices out", "time", "memory")
    sources = {"a polar cap": "shapely.box(-180, -90, 180, -60)", "Antarctica": "antarctica()"}
    sources |= {f"a coast, {n:,}": f"part_of_a_coast({n})" for n in (300, 3000, 30_000)}
    for title, source in sources.items():
        shape, setup = eval(source), f"from bench.utm import *; shape = {source}"
        (time,) = race({"": lambda shape=shape: geo.shapes.buffer(shape, 1000)}).values()
        counts = shapely.get_num_coordinates([shape, geo.shapes.buffer(shape, 1000)])
        memory = extra_megabytes(setup, "geo.shapes.buffer(shape, 1000)")
        yield row(
            title.split(",")[0],
            *(f"{n:,}" for n in counts),
            with_prefix(time, "s"),
            f"{memory:.0f} MB",
        )


def threads() -> Records:
    yield header("job", "one worker", "two", "ratio")
    for title, shapes in ("streets", streets()), ("counties", counties()):
        jobs = {str(n): lambda n=n, s=shapes: geo.shapes.buffer(s, 50, workers=n) for n in (1, 2)}
        a, b = race(jobs).values()
        yield row(
            f"`buffer`, {title}, 50 m", with_prefix(a, "s"), with_prefix(b, "s"), f"{a / b:.2f}x"
        )


def main() -> Records:
    yield from against_the_trip()
    yield from small_arrays()
    yield from against_the_floor()
    yield from growth()
    yield from threads()


SECTIONS = {"utm": main}
