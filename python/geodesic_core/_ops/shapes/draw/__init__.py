"""The functions that make geometries, and draw them on the map."""
