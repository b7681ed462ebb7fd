"""Calls into cython_api.pyx from the code that Numba generates."""

from collections.abc import Sequence
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils

from ..cython_api import _NUMBA_SYMBOLS

# Compiled code calls the native functions by name, not by address, so that Numba can cache it.
for _name, _address in _NUMBA_SYMBOLS.items():
    binding.add_symbol(_name, _address)


def call_native(builder: Any, symbol: str, result: Any, arguments: Sequence[Any]) -> Any:
    """Emit a call of the native function `symbol`, which returns the LLVM type `result`."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), arguments)
