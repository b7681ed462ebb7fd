"""Takes geometries out of the caller's containers, and puts results back into them."""
