"""Reads and writes the formats of geometries."""
