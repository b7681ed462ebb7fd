"""Functions that work row by row on columns in memory, as steps of a lazy query."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from .._base.masks import mask_of
from .._base.nesting import check_depth
from .._containers.dispatch import is_column, kinds_of, nulls_of, rewrap, unwrap
from .._containers.job import Job
from .._lazy.dispatch import lifter

NEAREST_PARTS: Mapping[str | None, str] = {"distances": "float64", "indices": "int64"}


def lift_call(
    function: Callable[..., Any],
    rowwise: Mapping[str, Any],
    options: Mapping[str, Any],
    parts: Mapping[str | None, str],
    geometries: tuple[str, ...] = (),
) -> Sequence[Any]:
    """Return the lazy parts of ``function(**rowwise, **options)``.

    `parts` maps the name of each part to its dtype. `geometries` names the arguments that hold any.
    """
    names, values = tuple(rowwise), [*rowwise.values()]
    for name, value in rowwise.items():
        check_depth(name, value)
    job = Job(
        partial(_on_piece, function, names, options, tuple(parts)),
        names,
        tuple(parts),
        tuple(parts.values()),
        options.get("errors") == "coerce",
        geometries,
    )
    lift = lifter(names, kinds_of(values), options.get("out"))
    assert lift is not None, "one of the arguments must be lazy"
    return lift(job, values)


def _on_piece(
    function: Callable[..., Any],
    names: Sequence[str],
    options: Mapping[str, Any],
    fields: Sequence[str | None],
    values: Sequence[Any],
) -> Any:
    """Return `function` of one piece of `values`, as columns if any of `values` is a column.

    The methods of an index return NumPy's arrays, which are wrapped here.
    """
    given = dict(zip(names, values, strict=True))
    if options.get("errors") == "coerce" and "lat" in given:
        # One masked argument gives a masked result, which shows the rows that were coerced.
        for name in [name for name in names if is_column(given[name])][:1]:
            given[name] = np.ma.MaskedArray(unwrap(name, given[name]), False)
    result = function(**given, **options)
    if is_column(result) or not any(map(is_column, values)):
        return result
    parts, nulls = result if isinstance(result, tuple) else (result,), nulls_of(values)
    if (mask := mask_of(parts[0])) is not None:
        nulls = mask if nulls is None else mask | nulls
    nulls = None if nulls is None else np.broadcast_to(nulls, parts[0].shape)
    found = rewrap([*map(np.asarray, parts)], values, nulls, fields)
    return found if len(found) > 1 else found[0]
