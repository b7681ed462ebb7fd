from collections.abc import Callable
from typing import Any

class Values:
    count: int
    size: int
    padded: bool
    def write_places(self, table: Any, start: int) -> bool: ...
    def as_object(self, row: int) -> bytes | None: ...

def from_objects(
    objects: list[Any],
    as_bytes: Callable[[Any], bytes | None],
    padded: bool = False,
    whole: bool = False,
) -> Values: ...
