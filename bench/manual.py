"""Puts a suite's tables in their place in the manual."""

import os
import re
from pathlib import Path

import geodesic_core as geo

DOCS = Path(__file__).parent.parent / "docs"


def write(suite: str, lines: list[str]) -> None:
    """Replace what stands between ``<!-- bench SUITE -->`` and ``<!-- end -->``.

    Under GEODESIC_CORE_SIMD, the mark has the level after the suite's name.
    """
    name = f"{suite} {geo.simd_level()}" if os.environ.get("GEODESIC_CORE_SIMD") else suite
    place = re.compile(rf"(?s)(<!-- bench {name} -->).*?(<!-- end -->)")
    for page in DOCS.glob("*.md"):
        text = page.read_text(encoding="utf-8")
        if place.search(text):
            text = place.sub(lambda m: "\n".join([m[1], "", *lines, "", m[2]]), text)
            page.write_text(text, encoding="utf-8")
            print(f"\nWrote docs/{page.name}.")
