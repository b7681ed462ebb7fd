"""The elementwise functions, which share their rules for input."""

import pytest

import geodesic_core as geo

# Every public function that has the compiled entry which `distance` has.
ENTRY_POINTS = {
    f"{module.__name__}.{name}".removeprefix("geodesic_core."): function
    for module in (geo, geo.rhumb, geo.spherical, geo.vincenty)
    for name in module.__all__
    if type(function := getattr(module, name)) is type(geo.distance)
}
# A new function that does not take four numbers fails every test until it has a line here.
OF_FOUR_NUMBERS = {
    "interpolate": lambda *row, **options: geo.interpolate(*row, 0.25, **options),
    "closest_point": lambda *row, **options: geo.closest_point(*row, 50, 60, **options),
    "intersection": lambda *row, **options: geo.intersection(*row, *row[:2], 50, 60, **options),
    "bounding_box": lambda a, b, c, d, **options: geo.bounding_box(a, b, 500, **options),
    "look_angles": lambda a, b, c, d, **options: geo.look_angles(a, b, 100, c, d, 4e5, **options),
}
FUNCTIONS = [OF_FOUR_NUMBERS.get(name, function) for name, function in ENTRY_POINTS.items()]
every_function = pytest.mark.parametrize("function", FUNCTIONS, ids=[*ENTRY_POINTS])


def numbers_used(function):
    """Return how many of its four numbers one of `FUNCTIONS` passes on."""
    return 2 if function is OF_FOUR_NUMBERS["bounding_box"] else 4


def parts(result):
    return result if isinstance(result, tuple) else (result,)
