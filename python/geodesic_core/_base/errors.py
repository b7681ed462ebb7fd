"""Errors that the package itself needs to tell apart. To callers they are the built-in ones."""


class CrsError(ValueError):
    """A fault of a coordinate system, which ``errors="coerce"`` does not let pass."""
