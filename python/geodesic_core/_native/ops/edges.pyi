from ..._base.types import Array, Indices
from ..runtime.batch import Kernel

edge: Kernel

def sum_runs(values: Array, ends: Indices, sums: Array, errors: Array) -> None: ...
