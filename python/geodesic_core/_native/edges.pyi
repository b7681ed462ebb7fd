from .._types import Array, Indices
from .batch import Kernel

edge: Kernel

def sum_runs(values: Array, ends: Indices, sums: Array, errors: Array) -> None: ...
