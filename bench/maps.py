"""Draws the maps of the manual into docs/."""

import matplotlib.pyplot as plt
import numpy as np
import shapely
from matplotlib.collections import LineCollection

import geodesic_core as geo

from .geodata import coasts
from .manual import DOCS
from .records import Note, Records


def draw_coast() -> Records:
    coast = coasts()
    lon, lat = np.meshgrid(np.arange(-179.75, 180, 0.5), np.arange(-89.75, 90, 0.5))
    km = geo.shapes.ShapeIndex(coast, unit="km").nearest(shapely.points(lon, lat)).distances
    tokyo, seattle = shapely.Point(139.8, 35.6), shapely.Point(-122.3, 47.4)
    flight = geo.shapes.densify(shapely.LineString([tokyo, seattle]), 100, unit="km")
    ring = geo.shapes.buffer(tokyo, 5000, unit="km")

    figure, axes = plt.subplots(figsize=(9, 4.4), layout="constrained")
    shades = axes.contourf(lon, lat, km.reshape(lat.shape), range(0, 2751, 250), cmap="Blues")
    figure.colorbar(shades, label="Kilometres to the nearest coast", shrink=0.8)
    for shape, style in (
        (coast, {"color": "0.2", "linewidth": 0.3}),
        (ring.boundary, {"color": "#d98200", "label": "5,000 km from Tokyo"}),
        (flight, {"color": "#b3261e", "label": "Tokyo to Seattle"}),
    ):
        parts = [shapely.get_coordinates(part) for part in shapely.get_parts(shape)]
        axes.add_collection(LineCollection(parts, **style))
    axes.set(xlim=(-180, 180), ylim=(-90, 90), aspect=1)
    axes.set(xticks=range(-180, 181, 60), yticks=range(-90, 91, 30))
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(DOCS / "coast-and-flight.png", dpi=100)
    yield Note("Drew docs/coast-and-flight.png.")


def draw_edges() -> Records:
    states = shapely.box(-125, 24, -66, 50)
    figure, axes = plt.subplots(figsize=(6.4, 3.9), layout="constrained")
    land = [shapely.get_coordinates(part) for part in shapely.get_parts(coasts())]
    axes.add_collection(LineCollection(land, color="0.6", linewidth=0.5))
    for edges, colour in ("planar", "#1f5fa8"), ("geodesic", "#b3261e"):
        outline = geo.shapes.densify(states, 50, edges=edges, unit="km").exterior
        axes.plot(*outline.xy, color=colour, label=f'edges="{edges}"')
    axes.plot(-80.19, 25.76, "ko", markersize=4)
    axes.annotate("Miami", (-80.19, 25.76), (5, 7), textcoords="offset points")
    axes.set(xlim=(-131, -60), ylim=(20, 57), aspect=1, title="box(-125, 24, -66, 50)")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(DOCS / "two-kinds-of-edge.png", dpi=100)
    yield Note("Drew docs/two-kinds-of-edge.png.")


def draw_styles() -> Records:
    line = shapely.LineString([(0, 0), (0.0012, 0), (0.0004, 0.0009)])
    styles = {"cap_style": ["round", "flat", "square"], "join_style": ["round", "mitre", "bevel"]}
    figure, grid = plt.subplots(2, 3, figsize=(7.5, 4), sharex=True, sharey=True)
    for axes_row, (option, values) in zip(grid, styles.items(), strict=True):
        for axes, value in zip(axes_row, values, strict=True):
            outline = geo.shapes.buffer(line, 20, **{option: value}).exterior
            axes.fill(*outline.xy, facecolor="#cfe0f3", edgecolor="#1f5fa8")
            axes.plot(*line.xy, "k.-")
            axes.set(aspect=1, title=f'{option}="{value}"')
            axes.set_axis_off()
    figure.tight_layout()
    figure.savefig(DOCS / "caps-and-joins.png", dpi=100)
    yield Note("Drew docs/caps-and-joins.png.")


def main() -> Records:
    plt.switch_backend("agg")
    yield from draw_coast()
    yield from draw_edges()
    yield from draw_styles()


SECTIONS = {"maps": main}
