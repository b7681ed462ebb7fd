"""Chooses the adapter for arguments that are lazy, or that broadcast by name.

The adapter's ``lift`` hands a job to the library's own machinery. The library calls the job on
pieces, and so comes back to the package with simpler containers. `protocols` lists what the other
lazy adapters offer, such as matrices and tracks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from .._containers.dispatch import COLUMNS, Kinds, leading_kind, xarray_adapter

if TYPE_CHECKING:
    from .._containers.job import Job
    from .._containers.protocols import Lifter
    from .protocols import (
        DaskFrameAdapter,
        DaskGeometriesAdapter,
        DaskMatrixAdapter,
        DaskTracksAdapter,
        PolarsTracksAdapter,
    )

_COMPANIONS = {
    "xarray": {"dask_array"},
    "dask_frame": {"dask_array"},
    "polars_expression": {"polars"},
}


# Each adapter imports its library, so it is loaded only for one of that library's objects.


@cache
def dask_frame_adapter() -> DaskFrameAdapter:
    from . import dask_frame

    return dask_frame


@cache
def dask_geometries_adapter() -> DaskGeometriesAdapter:
    from . import dask_geometries

    return dask_geometries


@cache
def dask_matrix_adapter() -> DaskMatrixAdapter:
    from . import dask_matrix

    return dask_matrix


@cache
def dask_tracks_adapter() -> DaskTracksAdapter:
    from . import dask_tracks

    return dask_tracks


@cache
def polars_tracks_adapter() -> PolarsTracksAdapter:
    from . import polars_tracks

    return polars_tracks


@cache
def _lifting_adapter(kind: str) -> Lifter:
    """Return the adapter for `kind`, which is any kind that is not one of `COLUMNS`."""
    match kind:
        case "dask_array":
            from . import dask_array

            return dask_array
        case "dask_frame":
            return dask_frame_adapter()
        case "polars_expression":
            from . import polars_expression

            return polars_expression
        case "xarray":
            return xarray_adapter()
    raise LookupError(f"no adapter lifts a job to {kind}")


def lifter(
    names: Sequence[str], kinds: Kinds, out: Any
) -> Callable[[Job, Sequence[Any]], Sequence[Any]] | None:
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
    return _lifting_adapter(leader).lift
