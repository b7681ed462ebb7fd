"""A call with whole points, such as distance(p, q), says how to pass them."""

import re

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geodesic_core as geo

ROUTE, INDEX = geo.Route([0, 1], [0, 1]), geo.PointIndex([0, 1], [0, 1])
POINTS = {"p": (10, 20), "q": (30, 45), "r": (10, 45), "s": (30, 20)}
OTHERS = {"azimuth": 5, "distance": 100, "fraction": 0.5, "max_spacing": 1e6, "radius": 1e7}
CALLS = {
    "geo": "distance(p, q); inverse(p, q); direct(p, 5, 100); cdist(p, q); pdist(p); Route(p); "
    "interpolate(p, q, 0.5); closest_point(p, q, r); intersection(p, q, r, s); PointIndex(p); "
    "leg_lengths(p); path_length(p); polygon_area(p); densify(p, 1e6); distance(p, q, unit='km')",
    "geo.spherical": "haversine(p, q); law_of_cosines(p, q); vincenty(p, q)",
    "geo.vincenty": "inverse(p, q); direct(p, 5, 100)",
    "geo.rhumb": "distance(p, q); inverse(p, q); direct(p, 5, 100)",
    "ROUTE": "locate(p)",
    "INDEX": "nearest(p); nearest(p, k=2); within(p, 1e7); within(p, radius=1e7)",
}
FORMS = {
    "tuples": (tuple, 0),
    "lists": (lambda p: [p, p, p], 1),
    "arrays": (lambda p: np.array([p, p, p]), 1),
    "Shapely": (lambda p: shapely.Point(p[::-1]), 0),
    "GeoSeries": (lambda p: geopandas.GeoSeries(shapely.points([p[::-1]] * 3)), 0),
    "GeoDataFrame": (lambda p: geopandas.GeoDataFrame(geometry=shapely.points([p[::-1]] * 3)), 0),
    "DataFrame": (lambda p: pd.DataFrame([p, p], columns=["lat", "lon"]), 0),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("owner", "call"), [(owner, call) for owner in CALLS for call in CALLS[owner].split("; ")]
)
def test_the_error_shows_a_call_that_works(owner, call, form):
    convert, which = FORMS[form]
    names = globals() | OTHERS | {name: convert(point) for name, point in POINTS.items()}
    with pytest.raises(TypeError, match="separate arguments") as caught:
        eval(f"{owner}.{call}", names)
    advised = re.findall(r"(?:write|, or) (\w+\(.*?\)) for ", str(caught.value))[which]
    assert advised.startswith(call.partition("(")[0])
    assert eval(f"{owner}.{advised}", names) is not None


def test_a_polygon_is_sent_to_shapes():
    with pytest.raises(TypeError, match=r"use geodesic_core\.shapes"):
        geo.polygon_area(shapely.box(0, 0, 1, 1))


def test_the_advice_is_the_right_way_round():
    with pytest.raises(TypeError, match=r"distance\(\*p, \*q\) for \(lat, lon\) tuples"):
        geo.distance((1, 2), (3, 4))
    with pytest.raises(TypeError, match=r"distance\(p.y, p.x, q.y, q.x\) for Shapely points"):
        geo.distance(shapely.Point(1, 2), shapely.Point(3, 4))


@pytest.mark.parametrize(
    "call",
    [
        "distance(1, 2, 3)",
        "direct([1, 2, 3], [1, 2, 3], 40)",
        "distance([1], 2, 3, 4, 5)",
        "pdist([1], 2, k=1)",
        "pdist([1], 'a')",
    ],
)
def test_other_mistakes_get_no_advice(call):
    with pytest.raises(TypeError) as caught:
        eval(f"geo.{call}")
    assert "separate" not in str(caught.value)
