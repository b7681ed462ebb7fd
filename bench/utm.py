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
from tests.helpers.support import extra_megabytes

from .geodata import buildings, coasts, counties, streets
from .harness import (
    duel,
    duel_header,
    for_maintainers,
    header,
    move_if_lost,
    published,
    race,
    repeated,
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
    """Boxes of 10 to 40 m, and streets of five vertices, over 15 km of Munich."""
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
) -> None:
    (there, back), is_single = conversions(epsg), np.ndim(shapes[0]) == 0
    in_metres, calls = [*map(there, shapes)], range(CALLS if is_single else 1)

    def trip() -> Any:
        found = flat(*map(there, shapes))
        return back(found) if comes_back else found

    jobs = {"ours": lambda: ours(*shapes), "trip": trip, "floor": lambda: flat(*in_metres)}
    best = race({name: lambda job=job: [job() for _ in calls] for name, job in jobs.items()})
    each = [time / (len(calls) * np.size(shapes[0])) for time in best.values()]
    ratio = each[1] / each[0]
    row(title, *(with_prefix(time, "s") for time in each), times(ratio), verdict(ratio, goal))
    move_if_lost(title, each[0], "through UTM", each[1])


def buffers(title: str, shapes: Any, size: float, epsg: int, goal: Any, **style: Any) -> None:
    compare(
        f"`buffer`, {title}",
        lambda given: geo.shapes.buffer(given, size, **style),
        lambda given: shapely.buffer(given, size, quad_segs=16, **style),
        (shapes,),
        epsg,
        goal,
        comes_back=True,
    )


def searches(title: str, queries: Any, indexed: Any, epsg: int, goals: tuple[Any, Any]) -> None:
    compare(
        f"build, then `nearest`, {title}",
        lambda a, b: ShapeIndex(b).nearest(a),
        lambda a, b: shapely.STRtree(b).query_nearest(a, return_distance=True, all_matches=False),
        (queries, indexed),
        epsg,
        goals[0],
    )
    compare(
        f"build, then `within` 100 m, {title}",
        lambda a, b: ShapeIndex(b).within(a, 100),
        lambda a, b: shapely.STRtree(b).query(a, "dwithin", 100),
        (queries, indexed),
        epsg,
        goals[1],
    )


def along_lines(real: Any) -> None:
    """On Helsinki's streets, and on simulated tracks of 1,000 fixes."""
    rng, helsinki, ours = np.random.default_rng(0), 32635, geo.shapes
    lines = rng.choice(real, SHAPES)
    metres = rng.random(SHAPES) * ours.length(lines)
    xy = shapely.get_coordinates(ours.line_interpolate_point(lines, metres))
    crashes = shapely.points(xy + rng.normal(0, 1e-4, xy.shape))
    compare(
        "`line_interpolate_point`, streets",
        lambda given: ours.line_interpolate_point(given, metres),
        lambda given: shapely.line_interpolate_point(given, metres),
        (lines,),
        helsinki,
        2,
        comes_back=True,
    )
    locators = ours.line_locate_point, shapely.line_locate_point
    compare("`line_locate_point`, streets", *locators, (lines, crashes), helsinki, 1.5)
    compare(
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
        compare(f"`{name}`, streets to their traces", *both, (lines, traces), helsinki, 1)
        compare(f"`{name}`, streets to each other", *both, (lines, lines[::-1]), helsinki, 1)
        compare(f"`{name}`, tracks to their retraces", *both, (tracks, again), helsinki, 3)
        compare(f"`{name}`, tracks to each other", *both, (tracks, again[::-1]), helsinki, 3)


def against_the_trip() -> None:
    header("job, for each shape", "ours", "through UTM", "flat Shapely", "ratio to UTM", "target")
    (boxes, lines), munich, measures = city(), 32632, (geo.shapes.distance, shapely.distance)
    buffers("boxes, 50 m", boxes, 50, munich, 1.2)
    buffers("streets, 50 m", lines, 50, munich, 1.2)
    buffers("boxes, -3 m", boxes, -3, munich, None)
    buffers(
        "streets, flat and mitred", lines, 10, munich, None, cap_style="flat", join_style="mitre"
    )
    compare("`distance`, box to street", *measures, (boxes, lines), munich, 2)
    dense = lambda s: geo.shapes.densify(s, 10), lambda s: shapely.segmentize(s, 10)
    compare("`densify`, streets, 10 m", *dense, (lines,), munich, 1.5, comes_back=True)
    searches("boxes to streets", boxes, lines, munich, (3, 1.5))

    compare("one `distance`", *measures, (boxes[0], lines[0]), munich, 2)
    index, tree = ShapeIndex(lines), shapely.STRtree(conversions(munich)[0](lines))
    nearest = index.nearest, lambda box: tree.query_nearest(box, return_distance=True)
    compare("one `nearest`", *nearest, (boxes[0],), munich, 2)
    buffers("one box", boxes[0], 50, munich, 1)
    buffers("one street", lines[0], 50, munich, 1)

    if (real := streets()) is not None:
        along_lines(real)
        compare("`distance`, those streets", *measures, (real, real[::-1]), 32635, 2)
        searches("those streets", real[::2], real[1::2], 32635, (None, None))
    areas = counties()
    areas = areas[np.abs(shapely.get_x(shapely.centroid(areas)) + 87) < 3]  # those of one zone
    compare("`distance`, counties", *measures, (areas, areas[::-1]), 32616, None)


def small_arrays() -> None:
    """Of Helsinki's buildings and streets, taken in turn from all over the table."""
    if (areas := buildings()) is None:
        return
    lines, (there, back) = streets(), conversions(32635)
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
    header("ratio to UTM, for an array of", "1", "10", "100", "target")
    rng = np.random.default_rng(0)
    for name, both in jobs.items():
        ratios = []
        for size in 1, 10, 100:
            calls = [(rng.choice(areas, size), rng.choice(lines, size)) for _ in range(40)]
            loops = {job: lambda job=job, calls=calls: [*starmap(job, calls)] for job in both}
            ours, trip = race(loops, seconds=1).values()
            ratios.append(trip / ours)
        row(f"`{name}`", *map(times, ratios), verdict(min(ratios), 1))

    with for_maintainers():
        header("time over one shape's", "a list of one", "target", "an SRID", "target")
        area, line = areas[len(areas) // 2], lines[len(lines) // 2]
        jobs["buffer"] = lambda a, b: geo.shapes.buffer(a, 10), None
        forms = (area, line), ([area], [line]), shapely.set_srid([area, line], 4326)
        for name, (job, _) in jobs.items():
            loops = {
                i: repeated("f(a, b)", CALLS, f=job, a=a, b=b) for i, (a, b) in enumerate(forms)
            }
            one, listed, tagged = race(loops, seconds=1).values()
            cells = [
                cell
                for ratio, most in ((listed / one, 2), (tagged / one, 1.7))
                for cell in (times(ratio), f"{most}x " + ("met" if ratio <= most else "MISSED"))
            ]
            row(f"`{name}`", *cells)


def against_the_floor() -> None:
    """A row that wins is not for the manual, since the peer's answers are not in metres."""
    before = len(published)
    duel_header()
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
        duel(f"177 countries, {title}", ours, "flat Shapely, in degrees", flat, round(1 / most, 3))
    del published[before:]


def antarctica() -> Any:
    return countries().set_index("name").geometry["Antarctica"]


def part_of_a_coast(vertices: int) -> Any:
    """The start of the longest."""
    lines = coasts("i")
    return shapely.LineString(lines[shapely.get_num_coordinates(lines).argmax()].coords[:vertices])


def growth() -> None:
    header("buffer of 1 km", "vertices in", "vertices out", "time", "memory")
    sources = {"a polar cap": "shapely.box(-180, -90, 180, -60)", "Antarctica": "antarctica()"}
    sources |= {f"a coast, {n:,}": f"part_of_a_coast({n})" for n in (300, 3000, 30_000)}
    for title, source in sources.items():
        shape, setup = eval(source), f"from bench.utm import *; shape = {source}"
        (time,) = race({"": lambda shape=shape: geo.shapes.buffer(shape, 1000)}).values()
        counts = shapely.get_num_coordinates([shape, geo.shapes.buffer(shape, 1000)])
        memory = extra_megabytes(setup, "geo.shapes.buffer(shape, 1000)")
        row(
            title.split(",")[0],
            *(f"{n:,}" for n in counts),
            with_prefix(time, "s"),
            f"{memory:.0f} MB",
        )


def threads() -> None:
    header("job", "one worker", "two", "ratio")
    for title, shapes in ("streets", city()[1]), ("counties", counties()):
        jobs = {str(n): lambda n=n, s=shapes: geo.shapes.buffer(s, 50, workers=n) for n in (1, 2)}
        a, b = race(jobs).values()
        row(f"`buffer`, {title}, 50 m", with_prefix(a, "s"), with_prefix(b, "s"), f"{a / b:.2f}x")


def main() -> None:
    against_the_trip()
    small_arrays()
    against_the_floor()
    growth()
    threads()
