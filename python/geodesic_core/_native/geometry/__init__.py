"""Reading geometries, and the distances between them."""
