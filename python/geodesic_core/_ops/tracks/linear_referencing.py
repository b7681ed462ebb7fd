"""A route in the units of one call, and its two questions as solvers for the driver."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._base.types import Array
from ..._engine.driver import apply
from ..._native.geometry.prepared import Prepared
from ..._native.route.locate import Locator
from ..._native.route.positions import Milestones, running_totals
from ..._native.runtime.call import Call
from ..geodesic import INVERSE
from ..shapes.read import LINE


class LinearReference:
    """The vertices that differ from the one before, with the distance to each and its headings."""

    def __init__(self, lat: Array, lon: Array, call: Call) -> None:
        self._arguments = lat, lon, call
        self.call = Call(call.ellipsoid, call.radius, call.metres, call.radians, True, True)
        legs, leaving, arriving = apply(INVERSE, (lat[:-1], lon[:-1], lat[1:], lon[1:]), self.call)
        moves = legs > 0
        lat, lon = np.append(lat[:-1][moves], lat[-1]), np.append(lon[:-1][moves], lon[-1])
        along = np.append(0.0, legs[moves])
        running_totals(along)
        # An end has only one heading, and a single point faces north.
        leaving, arriving = leaving[moves], arriving[moves]
        leaving = np.append(leaving, arriving[-1] if moves.any() else 0)
        self.table = np.array([along, lat, lon, leaving, np.append(leaving[0], arriving)])
        self.along, self.lat, self.lon = self.table[:3]
        self.milestones = Milestones(self.table)

    def __reduce__(self) -> tuple[Any, ...]:
        return LinearReference, self._arguments

    @cached_property
    def prepared(self) -> Prepared:
        xy, ends = np.column_stack([self.lon, self.lat]), np.array([len(self.lat)], np.int64)
        return Prepared(self.call, xy, ends, np.array([LINE], np.int8))

    def locator(self, call: Call) -> Locator:
        return Locator(self.prepared, self.table, call)


class At:
    piece, latitudes, counts = 0, (False,), (False,) * 3

    def __init__(self, reference: LinearReference) -> None:
        self.reference = reference

    def quick(self, call: Call, arguments: tuple[Any, ...], result: Any, /) -> Any:
        found = self.reference.milestones.quick(call, arguments[0])
        return tuple.__new__(result, found) if found and result else found

    def batch(self, call: Call, inputs: Sequence[Array], outputs: Sequence[Array], /) -> bool:
        return self.reference.milestones.fill(call, inputs[0], outputs)


class Locate:
    piece, latitudes, counts = 1 << 13, (True, False), (False,) * 4

    def __init__(self, reference: LinearReference) -> None:
        self.reference = reference

    def quick(self, call: Call, arguments: tuple[Any, ...], result: Any, /) -> Any:
        found = self.reference.locator(call).quick(*arguments)
        return tuple.__new__(result, found) if found and result else found

    def batch(self, call: Call, inputs: Sequence[Array], outputs: Sequence[Array], /) -> bool:
        return self.reference.locator(call).fill(inputs[0], inputs[1], outputs)
