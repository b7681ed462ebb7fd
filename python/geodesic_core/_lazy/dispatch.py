"""Chooses the adapter for arguments that are lazy, or that broadcast by name.

Its ``lift`` hands a job to the library's own machinery. That calls the job on pieces, and so comes
back to the package with simpler containers. ``dask_matrix`` makes lazy matrices instead.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

from .._containers.dispatch import COLUMNS, Kinds, adapter, leading_kind

_COMPANIONS = {
    "xarray": {"dask_array"},
    "dask_frame": {"dask_array"},
    "polars_expression": {"polars"},
}


@cache
def lazy_adapter(kind: str) -> Any:
    """Each of these imports its library, so it is loaded only for one of that library's objects."""
    module: Any
    match kind:
        case "dask_array":
            from . import dask_array as module
        case "dask_frame":
            from . import dask_frame as module
        case "dask_geometries":
            from . import dask_geometries as module
        case "dask_matrix":
            from . import dask_matrix as module
        case "dask_tracks":
            from . import dask_tracks as module
        case "polars_expression":
            from . import polars_expression as module
        case "polars_tracks":
            from . import polars_tracks as module
        case _:
            module = adapter(kind)
    return module


def lifter(names: Sequence[str], kinds: Kinds, out: Any) -> Any:
    """Return the ``lift`` for arguments of these `kinds`, or None if none is lazy or xarray's."""
    leader = leading_kind(kinds)
    if leader is None or leader in COLUMNS:
        return None
    present = {kind for kind in kinds if kind}
    if present - {leader} - _COMPANIONS.get(leader, set()):
        found = (f"{name} ({kind})" for name, kind in zip(names, kinds, strict=True) if kind)
        raise TypeError(f"these containers cannot be paired up: {', '.join(found)}")
    if out is not None and present != {"xarray"}:
        raise TypeError("out cannot be used with lazy arguments")
    return lazy_adapter(leader).lift
