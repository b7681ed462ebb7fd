from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")

class Memo(Generic[T]):
    __wrapped__: Callable[..., T]
    def __init__(self, function: Callable[..., T], immutable: frozenset[type]) -> None: ...
    def __call__(self, *values: Any) -> T: ...
