"""Runs routines over rows, for Python and for other native modules."""
