"""Warnings that point at the caller's line, from any depth in the package."""

from __future__ import annotations

import sys
import warnings

_PREFIX = __name__.partition(".")[0] + "."


def warn_caller(message: str) -> None:
    """Issue a UserWarning at the innermost line on the stack that is outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and f"{frame.f_globals.get('__name__')}.".startswith(_PREFIX):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
