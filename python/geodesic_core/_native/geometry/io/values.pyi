from collections.abc import Callable
from typing import Any

class Values:
    count: int

def from_objects(
    objects: list[Any], as_bytes: Callable[[Any], bytes | None], padded: bool = False
) -> Values: ...
