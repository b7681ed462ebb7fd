"""The work that is handed to a library which calls it on pieces of its own choosing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._base.errors import CrsError


class Job(NamedTuple):
    """An elementwise function with its options bound. It pickles."""

    function: Callable[..., Any]  # takes a tuple of arguments; gives a part, or a tuple of them
    arguments: tuple[str, ...]
    parts: tuple[str | None, ...]  # the name of each part of the result
    dtypes: tuple[str, ...]
    coerces: bool
    geometries: tuple[str, ...] = ()  # the names of the arguments that hold geometries

    @property
    def is_safe_on_any_row(self) -> bool:
        """Return whether no row can raise. A geometry's SRID can, even if the job coerces."""
        return self.coerces and not self.geometries

    def check_constants(self, template: Sequence[Any]) -> None:
        """Run the job with a harmless row in the gaps of `template`, so bad options fail now."""
        number = np.nan if self.geometries else 0.0
        blanks = (None if name in self.geometries else number for name in self.arguments)
        self(*(blank if v is ... else v for v, blank in zip(template, blanks, strict=True)))

    def __call__(self, *values: Any) -> tuple[Any, ...]:
        result = self.function(values)
        return tuple(result) if len(self.parts) > 1 else (result,)

    def in_query(self, engine: str, *values: Any) -> tuple[Any, ...]:
        """Run the job inside a query of `engine`, whose planner chooses the rows that reach it."""
        try:
            return self(*values)
        except ValueError as error:
            if self.coerces or isinstance(error, CrsError):
                raise
            raise ValueError(
                f"{error}. {engine} may evaluate this on rows that another condition of the query "
                'rules out; errors="coerce" makes such rows missing'
            ) from None
