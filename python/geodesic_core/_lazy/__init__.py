"""Polars expressions and Dask: all that leans on a query planner."""
