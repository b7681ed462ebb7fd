"""Turns records into Markdown, and puts that in its place in the README and the manual."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from .records import Header, Note, Record, Records, Row, header, row, times, with_prefix

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
Sections = Mapping[str, list[Record]]

_NOT_PUBLISHED = "theirs", "target"  # a peer's own time would be repeated in many tables


def _line(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |"


def markdown(records: Iterable[Record], left_out: tuple[str, ...] = ()) -> Iterator[str]:
    """Yield the Markdown lines of `records`, without the columns whose titles are `left_out`."""
    kept: list[int] = []
    for record in records:
        if isinstance(record, Header):
            kept = [i for i, title in enumerate(record.cells) if title not in left_out]
            yield from ("", _line(record.cells[i] for i in kept), _line(["---"] * len(kept)))
        elif isinstance(record, Row):
            yield _line(record.cells[i] for i in kept)
        else:
            yield from ("", f"{record.text} {'' if left_out else record.target}".strip())


def _is_loss(record: Record) -> bool:
    return isinstance(record, Row) and bool(record.duel) and record.duel.is_lost


def published(records: list[Record]) -> list[Record]:
    """Return the `records` for the manual, without empty tables.

    Rows that lose by more than the noise are left out, since `losses` lists them.
    """
    kept = [each for each in records if each.is_published and not _is_loss(each)]
    return [
        each
        for each, following in zip(kept, [*kept[1:], Note("")], strict=False)
        if not isinstance(each, Header) or isinstance(following, Row)
    ]


def losses(sections: Sections) -> Records:
    found = [r.duel for rs in sections.values() for r in rs if r.is_published and _is_loss(r)]
    yield header("job", "ours", "peer", "times as long")
    for title, ours, peer, theirs in sorted(found, key=lambda each: each.theirs / each.ours):
        yield row(title, with_prefix(ours, "s"), peer, times(ours / theirs))


def write(section: str, records: Iterable[Record]) -> None:
    """Replace what stands between ``<!-- bench SECTION -->`` and ``<!-- end -->`` in any page."""
    place = re.compile(rf"(?s)(<!-- bench {section} -->).*?(<!-- end -->)")
    lines = [*markdown(records, _NOT_PUBLISHED)]
    for page in ROOT / "README.md", *DOCS.glob("*.md"):
        text = page.read_text(encoding="utf-8")
        if place.search(text):
            text = place.sub(lambda m: "\n".join([m[1], *lines, "", m[2]]), text)
            page.write_text(text, encoding="utf-8")
