"""Checks that a call computes none of its Dask arguments."""

import dask


def lazily(function, *arguments):
    def refuse(*args, **kwargs):
        raise AssertionError("a lazy argument was computed")

    with dask.config.set(scheduler=refuse):
        return function(*arguments)
