"""What a suite yields: the headers, rows and notes of its tables."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from .harness import Job, race

NOISE = 1.15  # a loss by a smaller ratio may be a win in the next run


class Duel(NamedTuple):
    """The seconds that one item takes us and a peer."""

    title: str
    ours: float
    peer: str
    theirs: float

    @property
    def is_lost(self) -> bool:
        return self.ours > NOISE * self.theirs


class Header(NamedTuple):
    cells: tuple[str, ...]
    is_published: bool = True


class Row(NamedTuple):
    cells: tuple[str, ...]
    duel: Duel | None = None
    is_published: bool = True


class Note(NamedTuple):
    """A sentence under a table. Its target is printed, but stays out of the manual."""

    text: str
    target: str = ""
    is_published: bool = True


Record = Header | Row | Note
Records = Iterator[Record]


def for_maintainers(record: Record) -> Record:
    """Return `record` marked to be printed, but kept out of the manual.

    Such a record repeats a quantity that another row gives, compares the package with itself, or
    rests on made-up data where there is real data.
    """
    return record._replace(is_published=False)


def header(*titles: str) -> Header:
    return Header(titles)


def row(*cells: str, duel: Duel | None = None) -> Row:
    return Row(cells, duel)


def duel_header() -> Header:
    return header("job", "ours", "peer", "theirs", "ratio", "target")


def duel(
    title: str,
    ours: Job,
    name: str,
    theirs: Job,
    goal: float | None,
    items: int = 1,
    their_items: int | None = None,
) -> Row:
    """Time `ours` against `theirs`, and return a row with the time for each of `items`."""
    a, b = race({"ours": ours, "theirs": theirs}).values()
    a, b = a / items, b / (their_items or items)
    cells = with_prefix(a, "s"), name, with_prefix(b, "s"), times(b / a), verdict(b / a, goal)
    return row(title, *cells, duel=Duel(title, a, name, b))


def verdict(ratio: float, goal: float | None) -> str:
    return "" if goal is None else f"{goal:g}x " + ("met" if ratio >= goal else "MISSED")


def with_prefix(value: float, unit: str) -> str:
    """Format `value` to three digits, with an SI prefix on `unit`."""
    if not math.isfinite(value):
        return str(value)
    prefixes = (1e3, "k"), (1, ""), (1e-3, "m"), (1e-6, "µ"), (1e-9, "n")
    size, prefix = next((p for p in prefixes if value >= 0.9995 * p[0]), prefixes[-1])
    return f"{float(f'{value / size:.3g}'):,g} {prefix}{unit}"


def times(ratio: float) -> str:
    return f"{ratio:,.{2 if ratio < 2 else 1 if ratio < 20 else 0}f}x"
