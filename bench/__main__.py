"""Time geodesic-core beside each installed peer, and print Markdown tables."""

import argparse
import importlib

from . import manual
from .harness import losses, machine, published

SUITES = [
    "pairs",
    "local",
    "calls",
    "compiled",
    "many",
    "index",
    "lines",
    "routes",
    "shapes",
    "utm",
    "buffers",
    "cliffs",
    "columns",
    "compat",
    "sweep",
]
ON_REQUEST = ["accuracy", "cluster", "floor", "maps", "plots", "scalar_threads"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"of {SUITES} (the default) and {ON_REQUEST}")
    parser.add_argument("--write", action="store_true", help="also put the tables in docs/")
    arguments = parser.parse_args()
    suites = arguments.suites or SUITES
    if unknown := set(suites) - {*SUITES, *ON_REQUEST}:
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")

    if arguments.write and set(arguments.suites) & set(SUITES):
        parser.error("the manual has the default suites from one run, so name none of them")

    print(machine())
    for suite in suites:
        print(f"\n### {suite}\n")
        published.clear()
        importlib.import_module(f"bench.{suite}").main()
        if arguments.write:
            manual.write(suite, published)
    if arguments.write and not arguments.suites:
        top = ["| job | ours | peer | times as long |", "| --- | --- | --- | --- |"]
        manual.write("losses", top + [line for _, line in sorted(losses, reverse=True)])


if __name__ == "__main__":  # Dask's workers import this module too
    main()
