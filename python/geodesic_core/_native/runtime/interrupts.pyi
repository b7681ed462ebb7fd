from collections.abc import Callable
from contextvars import ContextVar

is_stopped: ContextVar[Callable[[], bool] | None]
