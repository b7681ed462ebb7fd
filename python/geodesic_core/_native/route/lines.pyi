from ..geometry.distance.rows import RowDistances
from ..geometry.model.prepared import Prepared

class Lines(Prepared): ...

class RowPositions(RowDistances):
    def __init__(self, *arguments: object, normalized: bool) -> None: ...
