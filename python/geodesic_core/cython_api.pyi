_NUMBA_SYMBOLS: dict[str, int]
