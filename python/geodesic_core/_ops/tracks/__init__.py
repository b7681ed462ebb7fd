"""The operations on sequences of points."""
