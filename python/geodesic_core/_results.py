"""The named tuples that functions return. Each part is a float, an array or a column."""

from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class InverseResult(NamedTuple, Generic[T]):
    """The result of `inverse`."""

    distance: T
    azimuth: T
    back_azimuth: T


class DirectResult(NamedTuple, Generic[T]):
    """The result of `direct`."""

    lat: T
    lon: T
    back_azimuth: T


# Pickles use the public name.
InverseResult.__module__ = DirectResult.__module__ = "geodesic_core"
