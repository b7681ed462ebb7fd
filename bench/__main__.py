"""Time geodesic-core beside each installed peer, and print Markdown tables.

A suite is a module. Its SECTIONS name generators of records, one for each place in the manual.
"""

import argparse
import importlib
from itertools import tee

from . import manual, readme
from .harness import machine
from .records import Note, Record

SUITES = [
    "pairs",
    "calls",
    "grids",
    "search",
    "lines",
    "shapes",
    "ellipsoidal_shapes",
    "utm",
    "buffers",
    "sweep",
    "cliffs",
]
ON_REQUEST = [
    "accuracy",
    "buffer_grid",
    "cluster",
    "floor",
    "maps",
    "plots",
    "scalar_threads",
    "switch",
]


def run(suites: list[str]) -> manual.Sections:
    """Run `suites`, print each record as it comes, and return the records by section."""
    sections: dict[str, list[Record]] = {}
    for suite in suites:
        for name, measure in importlib.import_module(f"bench.{suite}").SECTIONS.items():
            print(f"\n### {name}")
            shown, kept = tee(measure())
            for line in manual.markdown(shown):
                print(line, flush=True)
            sections[name] = [*kept]
    return sections


def publish(sections: manual.Sections, is_default_run: bool) -> None:
    """Write `sections` into the manual.

    The default run names its machine once. Any other run names it under each table.
    """
    source = [] if is_default_run else [Note(f"Measured on: {machine()}.")]
    for name, records in sections.items():
        manual.write(name, [*manual.published(records), *source])
    if is_default_run:
        manual.write("machine", [Note(f"This run: {machine()}.")])
        manual.write("losses", manual.losses(sections))
        manual.write("headline", readme.headline(sections))
        manual.write("speeds", readme.speeds(sections))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"of {SUITES} (the default) and {ON_REQUEST}")
    parser.add_argument("--write", action="store_true", help="also put the tables in the manual")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - {*SUITES, *ON_REQUEST}:
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    if arguments.write and set(arguments.suites) & set(SUITES):
        parser.error("the manual has the default suites from one run, so name none of them")

    print(machine())
    sections = run(arguments.suites or SUITES)
    if arguments.write:
        publish(sections, is_default_run=not arguments.suites)


if __name__ == "__main__":  # the processes that a suite starts import this module too
    main()
