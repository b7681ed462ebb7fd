"""The mathematics of one geodesic."""
