"""Builds the README, the manual and the docstrings into a site. CONTRIBUTING.md has the command."""

import re
import shutil
from pathlib import Path
from typing import Any

import geodesic_core

project = html_title = "geodesic-core"
release = geodesic_core.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False

# The source folder is the top of the checkout, so that links mean what they do in plain Markdown.
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "docs/*.rst"]
myst_heading_anchors = 3

default_role = "py:obj"
add_module_names = False
autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_preserve_defaults = True
autodoc_typehints = "none"


def _add_contents(app: Any, page: str, source: list[str]) -> None:
    """The README's table of pages gives the order of the sidebar."""
    if page == root_doc:
        table = source[0].partition("## Manual")[2]
        pages = re.findall(r"(?m)^\| \[(.+?)\]\((.+?)\.(?:md|rst)\)", table)
        entries = "".join(f"{title} <{path}>\n" for title, path in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n{entries}```\n"


def _drop_field_notes(
    app: Any, kind: str, name: str, thing: Any, options: Any, lines: list[str]
) -> None:
    """Python gives each field of a named tuple a docstring that says nothing."""
    if lines and lines[0].startswith("Alias for field number"):
        lines.clear()


def _add_front_page(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
    app.connect("autodoc-process-docstring", _drop_field_notes)
    app.connect("build-finished", _add_front_page)
