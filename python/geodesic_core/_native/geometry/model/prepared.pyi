from ...runtime.call import Call
from .packed import Packed

class Prepared:
    size: int
    def __init__(self, call: Call, packed: Packed | None = None) -> None: ...
