"""Shapes with a hole, across the antimeridian and round a pole."""

from shapely import LineString, Polygon, box

WORLD = box(-180, -90, 180, 90)


HOLED = box(0, 40, 30, 60) - box(10, 48, 20, 55)


ACROSS = Polygon([(170, -10), (-170, -10), (-170, 10), (170, 10)], [box(175, 0, -175, 5).exterior])


CAP = Polygon([(x, -70 - x % 60 / 10) for x in range(-170, 180, 30)])


FLIGHT = LineString([(139.8, 35.6), (-122.4, 37.6), (-74, 40.7)])


def on_the_map(geometry):
    return geometry.is_valid and WORLD.covers(geometry)
