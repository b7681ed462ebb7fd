from .reference import LinearReference, _Array

FEW: int

def place_in_order(
    route: LinearReference,
    tangents: _Array,
    lat: _Array,
    lon: _Array,
    radii: _Array,
    known_excess: float,
) -> _Array: ...
