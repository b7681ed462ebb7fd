from collections.abc import Sequence
from typing import Any

from .reference import LinearReference, _Array

def fill(route: LinearReference, inputs: Sequence[_Array], outputs: Sequence[_Array]) -> bool: ...
def quick(route: LinearReference, arguments: tuple[Any, ...], /) -> tuple[Any, ...] | None: ...
