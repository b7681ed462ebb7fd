"""The operations on geometries."""
