"""The drop-ins keep their peers' exception types, but say things in their own words."""

import ast
import importlib
import re
from pathlib import Path

import geodesic_core.compat

PEERS = [
    "geopy.distance",
    "geopy.point",
    "geographiclib.geodesic",
    "haversine.haversine",
    "pyproj.geod",
    "pyproj.utils",
    "sklearn.utils.validation",
]


def phrases(paths):
    """Each run of four words in what these files raise or warn."""
    found = set()
    for node in (n for path in paths for n in ast.walk(ast.parse(Path(path).read_text("utf-8")))):
        if isinstance(node, ast.Call) and re.search("Error$|warn$", ast.unparse(node.func)):
            texts = (str(n.value) for n in ast.walk(node) if isinstance(n, ast.Constant))
            words = re.findall("[a-z]+", " ".join(texts).lower())
            found |= {" ".join(words[i : i + 4]) for i in range(len(words) - 3)}
    return found


def test_no_message_repeats_a_peers():
    ours = phrases(Path(geodesic_core.compat.__file__).parent.glob("*.py"))
    theirs = phrases(importlib.import_module(name).__file__ for name in PEERS)
    assert min(len(ours), len(theirs)) > 50
    assert ours & theirs == set()
