"""Geometries on the ellipsoid: their edges, rings and insides."""
