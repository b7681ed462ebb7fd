"""Draws the two figures of the manual into docs/."""

from collections.abc import Iterator

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import FuncFormatter

import geodesic_core as geo

from . import pairs
from .harness import peer
from .manual import DOCS
from .pairs import Entry
from .records import Note, Records, with_prefix
from .workloads import Columns, pair_sets, random_points

OURS, THEIRS = "#0b62a4", "#6b6b6b"
METRES = FuncFormatter(lambda value, _: with_prefix(value, "m"))


def contenders(rows: Columns) -> Iterator[Entry]:
    """Yield an entry for every way to a distance, ours and the peers'.

    Spherical formulas are judged on WGS84 too, since that is the error a user gets.
    """
    yield from pairs.distance_entries("", rows)
    error = pairs.distance_error(rows, geo.WGS84)
    yield Entry("**`vincenty.inverse`**", lambda: geo.vincenty.inverse(*rows).distance, error)
    yield from (entry._replace(error=error) for entry in pairs.haversine_entries(rows))
    if haversine := peer("haversine"):
        ends = np.column_stack(rows[:2]), np.column_stack(rows[2:])
        yield Entry("haversine", lambda: haversine.haversine_vector(*ends, "m"), error)


def speed_against_error() -> None:
    sets = pair_sets(pairs.N)
    worst: dict[str, float] = {}
    for rows in sets.values():
        for entry in contenders(tuple(column[: pairs.CHECKED] for column in rows)):
            worst[entry.name] = max(worst.get(entry.name, 0), entry.error(entry.job()))

    figure, axes = plt.subplots(figsize=(8, 4.8), layout="constrained")
    # These three plot at almost one point, so their labels stand apart on leader lines.
    apart = {"NumPy haversine": (-30, 12), "haversine": (-30, -8), "NumKong `vincenty`": (-30, -30)}
    above = "**`vincenty.inverse`**"  # Beside its point, this label would run into the other three.
    for entry, seconds, _ in pairs.times_and_errors(contenders(sets["real places"])):
        ours, point = entry.name.startswith("**"), (worst[entry.name], 1 / seconds)
        label = ("geodesic-core " if ours else "") + entry.name.strip("*").replace("`", "")
        colour, side = OURS if ours else THEIRS, -1 if point[0] > 100 else 1
        axes.plot(*point, "o" if ours else "s", color=colour, markersize=9 if ours else 6)
        beside = (0, 14) if entry.name == above else (9 * side, 0)
        axes.annotate(
            label,
            point,
            apart.get(entry.name, beside),
            textcoords="offset points",
            ha="left" if side > 0 else "right",
            va="center",
            color=colour,
            weight="bold" if ours else None,
            arrowprops={"arrowstyle": "-", "color": colour, "relpos": (1, 0.5)}
            if entry.name in apart
            else None,
        )
    axes.set(xscale="log", yscale="log", xlim=(1e-9, 1e6), xticks=np.logspace(-9, 6, 6))
    axes.set(
        xlabel="Worst error over four workloads",
        ylabel="Pairs of real places a second, on one thread",
    )
    axes.set_title("Distance on the Earth: up and left is better")
    axes.xaxis.set_major_formatter(METRES)
    axes.grid(alpha=0.25)
    figure.savefig(DOCS / "speed-and-error.png", dpi=110)


def error_against_distance() -> None:
    """Plot the worst error of 3,000 lines of each length, placed and aimed at random."""
    lengths = np.concatenate(
        [np.logspace(-3, 7, 51), np.linspace(1.2e7, 1.99e7, 6), [20_003_931.4586]]
    )
    start = random_points(3000)
    azimuth = np.random.default_rng(1).uniform(0, 360, 3000)
    methods = {
        "every spherical formula": (geo.WGS84, geo.spherical.vincenty),
        "vincenty.inverse": (geo.WGS84, lambda *rows: geo.vincenty.inverse(*rows).distance),
        "distance": (geo.WGS84, geo.distance),
        "spherical.law_of_cosines": (geo.SPHERE, geo.spherical.law_of_cosines),
        "spherical.haversine": (geo.SPHERE, geo.spherical.haversine),
        "spherical.vincenty": (geo.SPHERE, geo.spherical.vincenty),
    }
    figure, panels = plt.subplots(1, 2, figsize=(10, 4.4), sharey=True, layout="constrained")
    for body, axes, title in zip(
        (geo.WGS84, geo.SPHERE),
        panels,
        ("Against the true geodesic on WGS84", "Against the true great circle"),
        strict=True,
    ):
        spans = lengths if body.f else np.append(lengths[:-1], np.pi * body.a - 1e-3)
        errors: dict[str, list[float]] = {name: [] for name, m in methods.items() if m[0] is body}
        for span in spans:
            rows = *start, *geo.direct(*start, azimuth, span, ellipsoid=body)[:2]
            error = pairs.distance_error(rows, body)
            for name in errors:
                errors[name].append(error(methods[name][1](*rows)))
        for (name, values), style in zip(errors.items(), ("-.", "--", "-"), strict=True):
            axes.loglog(spans, values, style, label=name)
        axes.axhline(15e-9, color="k", linewidth=0.6, linestyle=":", label="15 nm")
        axes.set(
            title=title,
            xlabel="Distance",
            xticks=np.logspace(-3, 6, 4),
            yticks=np.logspace(-9, 3, 5),
        )
        axes.xaxis.set_major_formatter(METRES)
        axes.yaxis.set_major_formatter(METRES)
        axes.grid(alpha=0.25)
        axes.legend(loc="upper left")
    panels[0].set_ylabel("Worst error")
    figure.savefig(DOCS / "error-by-distance.png", dpi=100)


def main() -> Records:
    plt.switch_backend("agg")
    speed_against_error()
    error_against_distance()
    yield Note("Drew docs/speed-and-error.png and docs/error-by-distance.png.")


SECTIONS = {"plots": main}
