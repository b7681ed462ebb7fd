"""Distances between geometries, and searches among them."""
