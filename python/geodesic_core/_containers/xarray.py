"""xarray, which broadcasts by the names of dimensions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from .job import Job


def check_aligned(values: Mapping[str, Any]) -> None:
    if len({value.dims for value in values.values() if value.ndim}) > 1:
        dims = ", ".join(f"{name} {value.dims}" for name, value in values.items())
        raise ValueError(
            f"these must have the same dimensions: {dims}; "
            f"pass the results of xr.broadcast({', '.join(values)})"
        )
    xr.align(*(value for value in values.values() if isinstance(value, xr.DataArray)), join="exact")


def lift(job: Job, values: Sequence[Any]) -> Sequence[Any]:
    several = len(job.parts) > 1
    found = xr.apply_ufunc(
        lambda *arrays: job(*arrays) if several else job(*arrays)[0],
        *values,
        output_core_dims=[()] * len(job.parts),
        dask="allowed",
        keep_attrs=True,
    )
    return [*map(_renamed, found if several else (found,), job.parts)]


def broadcast(values: Sequence[Any], keeps_last: bool) -> list[Any]:
    """Return labelled `values` with the same dimensions, matched by name.

    With `keeps_last`, they must all end in one dimension, which stays last.
    """
    ends = {value.dims[-1] for value in values if value.ndim} if keeps_last else set()
    if len(ends) > 1:
        dims = " and ".join(str(value.dims) for value in values)
        raise ValueError(f"rings run along the last dimension, which must be the same in {dims}")
    aligned = xr.align(*map(xr.DataArray, values), join="exact", copy=False)
    return [array.transpose(..., *ends) for array in xr.broadcast(*aligned)]


def without_last_axis(model: Any, values: Any) -> Any:
    """Return ``values`` with the labels of ``model`` on every axis but its last."""
    labelled = xr.apply_ufunc(
        lambda _: values, model, input_core_dims=[model.dims[-1:]], dask="allowed", keep_attrs=True
    )
    return _renamed(labelled, None)


def _renamed(result: Any, name: str | None) -> Any:
    """Give `result` its `name`, and no attributes, such as units. Coordinates keep theirs."""
    result.attrs = {}
    if isinstance(result, xr.DataArray):
        result.name = name
    return result
