from ..runtime.batch import Kernel
from .reference import LinearReference

class Locate(Kernel):
    def __init__(self, route: LinearReference, known: bool = False) -> None: ...
