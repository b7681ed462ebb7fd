"""Ellipsoids, options, results, types and checks. Needs only NumPy and the compiled core."""
