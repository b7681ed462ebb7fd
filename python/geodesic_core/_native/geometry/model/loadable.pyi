from ...runtime.call import Call
from .packed import Packed

class Loadable:
    size: int
    def __init__(self, call: Call, packed: Packed | None = None) -> None: ...
