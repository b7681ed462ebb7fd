"""Time geodesic-core beside each installed peer, and print Markdown tables."""

import argparse
import importlib

from .harness import machine

SUITES = ["pairs", "calls", "many", "lines", "compat"]
ON_REQUEST = ["accuracy", "cluster", "floor", "plots"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"of {SUITES} (the default) and {ON_REQUEST}")
    suites = parser.parse_args().suites or SUITES
    if unknown := set(suites) - {*SUITES, *ON_REQUEST}:
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")

    print(machine())
    for suite in suites:
        print(f"\n### {suite}\n")
        importlib.import_module(f"bench.{suite}").main()


if __name__ == "__main__":  # Dask's workers import this module too
    main()
