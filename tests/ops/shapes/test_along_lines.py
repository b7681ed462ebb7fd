"""Positions along columns of lines: Shapely's rules, and `Route`'s metres."""

import dask.dataframe as dd
import geopandas
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyproj
import pytest
import shapely
import shapely.ops
from hypothesis import given
from hypothesis import strategies as st
from shapely import LineString, Point

import geodesic_core as geo
from geodesic_core import shapes
from tests.helpers.geodata import countries
from tests.helpers.processes import needs_proc
from tests.helpers.support import run_python
from tests.helpers.sweeps import examples

# Beside the origin of a sphere of this radius, a degree is a metre each way, to 1e-13.
SMALL = 1e-5
PLANE = {"ellipsoid": geo.Ellipsoid(180 / np.pi / SMALL, 0)}
SINGLE = shapely.from_wkt(
    [
        "LINESTRING (0 0, 10 0)",
        "LINESTRING (0 0, 3 4, 3 4, 3 0, 4 0)",
        "LINESTRING Z (0 0 0, 5 0 1, 5 0 2, 10 0 5)",
        "LINESTRING Z (0 0 0, 0 0 100, 10 0 100, 10 0 7)",
        "LINEARRING (0 0, 4 0, 4 3, 0 0)",
        "LINESTRING (1 1, 1 1)",
        "LINESTRING EMPTY",
    ]
)
SEVERAL = shapely.from_wkt(
    [
        "MULTILINESTRING ((0 0, 5 0), (0 1, 5 1))",
        "MULTILINESTRING Z ((0 0 1, 5 0 2), (7 7 3, 7 7 4), (0 1 5, 5 1 6))",
        "GEOMETRYCOLLECTION (LINESTRING (0 0, 5 0), LINESTRING (0 1, 5 1))",
        "MULTILINESTRING Z ((1 1 1, 1 1 2))",
        "MULTILINESTRING EMPTY",
        "GEOMETRYCOLLECTION EMPTY",
        None,
    ]
)
DISTANCES = np.array([-99, -10, -7, -5, -2, 0, 0.5, 3, 5, 7.25, 10, 12, 99])
ROAD = LineString([(24, 60), (24, 60.1), (24.3, 60.1)])
forms = pytest.mark.parametrize("form", [np.asarray, shapely.to_wkb])


def scaled(geometries, factor=SMALL):
    xyz = shapely.get_coordinates(geometries, include_z=True)
    return shapely.set_coordinates(np.array(geometries, object), xyz * [factor, factor, 1])


def assert_like(found, expected):
    found = np.ravel(found)
    if any(isinstance(x, bytes) for x in found):
        found = shapely.from_wkb(found)
    found, expected = scaled(found, 1 / SMALL), np.ravel(expected)
    for test in shapely.get_type_id, shapely.get_num_coordinates, shapely.has_z:
        assert test(found).tolist() == test(expected).tolist()
    np.testing.assert_allclose(
        *(shapely.get_coordinates(x, include_z=True) for x in (found, expected)), 0, 1e-8
    )


@forms
@pytest.mark.parametrize("normalized", [False, True])
def test_interpolation_is_shapelys(form, normalized):
    lines = np.append(SINGLE, SEVERAL)[:, None]
    distances = np.append(DISTANCES, np.nan) / (10 if normalized else 1)
    found = shapes.line_interpolate_point(form(scaled(lines)), distances, normalized, **PLANE)
    with np.errstate(invalid="ignore"):
        expected = shapely.line_interpolate_point(lines, distances, normalized=normalized)
    expected[:, -1] = None  # which older Shapely does not give for NaN
    assert_like(found, expected)


@forms
@pytest.mark.parametrize("normalized", [False, True])
def test_location_is_shapelys(form, normalized):
    lines = np.append(SINGLE, SEVERAL)[:, None]
    points = np.append(
        shapely.points([(3, 0.5), (3, 2), (-1, 0), (20, 3), (5, 0), (0, 0)]), [Point(), None]
    )
    found = shapes.line_locate_point(form(scaled(lines)), form(scaled(points)), normalized, **PLANE)
    with np.errstate(invalid="ignore"):
        expected = shapely.line_locate_point(lines, points)
        if normalized:
            expected = np.where(expected == 0, 0, expected / shapely.length(lines))
    np.testing.assert_allclose(found, expected, 0, 1e-7)


@forms
@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("line", SINGLE[:-1], ids=str)  # Shapely fails on the empty one
def test_substrings_are_shapelys(form, normalized, line):
    ends = DISTANCES / (10 if normalized else 1)
    found = shapes.substring(form(scaled([line])), ends[:, None], ends, normalized, **PLANE)
    expected = [shapely.ops.substring(line, a, b, normalized) for a in ends for b in ends]
    if normalized and line.length:  # where rounding decides between a point and no length
        kept = shapely.length(expected) > 1e-9
        assert_like(found.ravel()[kept], np.array(expected)[kept])
    else:
        assert_like(found, expected)


def test_any_part_of_an_empty_line_is_an_empty_point():
    assert shapely.to_wkt(shapes.substring(LineString(), 0, [0, 1])).tolist() == ["POINT EMPTY"] * 2


@pytest.mark.skipif(not hasattr(shapely, "has_m"), reason="this Shapely has no m")
def test_m_is_dropped():
    lines = shapely.from_wkt(["LINESTRING M (0 0 1, 1 0 5)", "LINESTRING ZM (0 0 1 2, 1 0 5 6)"])
    for form in np.asarray, shapely.to_wkb:
        found = shapes.line_interpolate_point(form(lines), 0.5, True)
        found = found if form is np.asarray else shapely.from_wkb(found)
        assert shapely.to_wkt(found).tolist() == ["POINT (0.5 0)", "POINT Z (0.5 0 3)"]


@forms
@pytest.mark.parametrize(
    ("function", "wkt"),
    [
        (lambda x, **on: shapes.line_interpolate_point(x, 1, **on), "POINT EMPTY"),
        (
            lambda x, **on: shapes.line_interpolate_point(x, 1, **on),
            "POLYGON ((0 0, 1 0, 1 1, 0 0))",
        ),
        (
            lambda x, **on: shapes.line_locate_point(x, Point(0, 0), **on),
            "GEOMETRYCOLLECTION (POINT (0 0))",
        ),
        (lambda x, **on: shapes.line_locate_point(ROAD, x, **on), "MULTIPOINT ((0 0))"),
        (lambda x, **on: shapes.substring(x, 0, 1, **on), "MULTIPOINT ((0 0), (1 1))"),
    ],
)
def test_a_wrong_type_is_named(form, function, wkt):
    column = form(shapely.from_wkt([None, wkt]))
    with pytest.raises(TypeError, match=rf"(?i)\w+\[1\] is a {wkt.split()[0]}, but must be"):
        function(column)
    assert pd.isna(function(column, errors="coerce")).all()


def substring_of_parts(line, start, stop):
    """Cut each part with Shapely, where the distances differ and overlap the line."""
    start, stop = (x + line.length * (x < 0) for x in (start, stop))
    (low, high), pieces = sorted([start, stop]), []
    for part in line.geoms:
        if min(high, part.length) > max(low, 0):
            pieces.append(shapely.ops.substring(part, max(low, 0), high))
        low, high = low - part.length, high - part.length
    pieces = pieces if start < stop else [*shapely.reverse(pieces[::-1])]
    return pieces[0] if len(pieces) == 1 else shapely.MultiLineString(pieces) if pieces else None


@forms
@pytest.mark.parametrize("edges", ["geodesic", "planar"])
@pytest.mark.parametrize(
    "line", [*SEVERAL[:3], shapely.multilinestrings(SINGLE[[5, 1, 0, 5]])], ids=str
)
def test_a_substring_of_several_parts(line, edges, form):
    starts, stops = (each.ravel() for each in np.meshgrid(DISTANCES, DISTANCES))
    expected = np.array(
        [substring_of_parts(line, *ends) for ends in zip(starts, stops, strict=True)]
    )
    given, on = form(scaled([line])), PLANE | {"edges": edges}
    found = shapes.substring(given, starts, stops, **on)
    found = found if form is np.asarray else shapely.from_wkb(found)
    has_length = ~shapely.is_missing(expected)
    assert_like(found[has_length], expected[has_length])
    points = shapes.line_interpolate_point(scaled([line]), starts[~has_length], **on)
    assert (shapely.hausdorff_distance(found[~has_length], points) < 1e-12 * SMALL).all()


def test_each_planar_piece_starts_on_the_map():
    line = shapely.MultiLineString([[(170, 10), (200, 10)], [(200, 20), (210, 20)]])
    half = shapes.length(line.geoms[0], edges="planar") / 2
    found = shapes.substring(line, [0, half], [half, 1e9], edges="planar")
    assert shapely.get_coordinates(found)[:, 0] == pytest.approx([170, 185, -175, -160, -160, -150])


def test_invalid_values():
    with pytest.raises(ValueError, match=r"stop\[1\] is inf"):
        shapes.substring(ROAD, 0, [1, np.inf])
    with pytest.raises(ValueError, match=r"latitude .* of line\[0\]"):
        shapes.line_interpolate_point([LineString([(0, 0), (0, 91)])], 1)
    with pytest.raises(ValueError, match=r"do not broadcast.*line \(2,\), distance \(3,\)"):
        shapes.line_interpolate_point([ROAD, ROAD], [1, 2, 3])
    found = shapes.substring(ROAD, np.ma.array([0, 0, np.inf], mask=[0, 1, 0]), 5, errors="coerce")
    assert found.mask.tolist() == [False, True, True]


@st.composite
def routes(draw):
    rng = np.random.default_rng(draw(st.integers(0, 1 << 30)))
    steps = rng.normal(0, 10 ** draw(st.floats(-4, 1.5)), (draw(st.integers(2, 40)), 2))
    lon, lat = (rng.uniform([-180, -80], [180, 80]) + steps.cumsum(axis=0)).T
    return np.clip(lat, -89.9, 89.9), (lon + 180) % 360 - 180


@examples(150)
@given(routes())
def test_they_agree_with_a_route(vertices):
    route, line = geo.Route(*vertices), shapely.linestrings(*vertices[::-1])
    along = np.linspace(0, route.length, 23)
    at, found = route.at(along), shapely.get_coordinates(shapes.line_interpolate_point(line, along))
    assert geo.distance(at.lat, at.lon, found[:, 1], found[:, 0]).max() < 1e-6
    beside = geo.direct(at.lat, at.lon, 77, route.length / 500)
    located = shapes.line_locate_point(line, shapely.points(beside.lon, beside.lat))
    np.testing.assert_allclose(located, route.locate(beside.lat, beside.lon).along, 0, 1e-6)
    for start, stop in along[[3, 17]], along[[22, 0]]:
        part, lon, lat = route.between(start, stop), *shapes.substring(line, start, stop).xy
        assert geo.distance(part.lat, part.lon, lat, lon).max() < 1e-6


def test_real_borders_against_pyproj():
    rings = shapely.get_exterior_ring(shapely.get_parts(countries().geometry[10:40].to_numpy()))
    lengths = np.array([*map(pyproj.Geod(ellps="WGS84").geometry_length, rings)])
    pieces = shapes.substring(rings, 0.3 * lengths, -0.25 * lengths, workers=2)
    found = [*map(pyproj.Geod(ellps="WGS84").geometry_length, pieces)]
    np.testing.assert_allclose(found, 0.45 * lengths, 0, 1e-6)
    assert shapely.equals_exact(
        shapes.substring(rings, 0, lengths), shapely.from_wkb(shapely.to_wkb(rings))
    ).all()


@pytest.mark.parametrize("edges", ["geodesic", "planar"])
@pytest.mark.parametrize(
    "xy",
    [
        [(170, 10), (190, 40), (190, 60), (300, 60)],
        [(-179, -70), (179, -60)],
        [(100, 80), (180, 80), (180, 90), (20, 90), (20, 0)],
        [(10, 10), (10.001, 10.002), (10.003, 10.001)],
    ],
    ids=str,
)
def test_the_three_agree_with_length_for_both_kinds_of_edge(xy, edges):
    line, on = LineString([(*point, i) for i, point in enumerate(xy)]), {"edges": edges}
    along = np.linspace(0, shapes.length(line, **on), 41)
    points = shapes.line_interpolate_point(line, along, **on)
    assert shapes.distance(points, line, **on).max() == 0
    assert np.abs(shapely.get_x(points)).max() <= 180
    assert (np.diff(shapely.get_z(points)) > 0).all()
    np.testing.assert_allclose(shapes.line_locate_point(line, points, **on), along, 0, 1e-6)
    pieces = shapes.substring(line, along[:-9], along[9:], **on)
    np.testing.assert_allclose(shapes.length(pieces, **on), along[9], 1e-11, 1e-6)


def test_containers_and_options():
    roads = geopandas.GeoSeries([ROAD, None], index=["a", "b"], crs=4269)
    found = shapes.line_interpolate_point(roads, pd.Series([5, 1], roads.index), unit="km")
    assert (found.crs, found.isna().to_dict()) == (roads.crs, {"a": False, "b": True})
    assert shapes.line_locate_point(roads, found).a == pytest.approx(5000, abs=1e-6)
    column = pa.array(roads.to_wkb())
    assert shapes.substring(column, 0, 0.5, True).is_null().to_pylist() == [False, True]
    radians = shapes.line_interpolate_point(shapely.transform(ROAD, np.radians), 5000, radians=True)
    assert np.degrees(radians.y) == pytest.approx(found.a.y, abs=1e-9)


def test_lazy_columns():
    table = pl.DataFrame({"g": [ROAD.wkb, None, ROAD.wkb], "m": [100.0, 5, None]})
    point = shapes.line_interpolate_point(pl.col("g"), pl.col("m"))
    found = table.lazy().select(
        back=shapes.line_locate_point(pl.col("g"), point).round(6),
        part=shapes.length(shapes.substring(pl.col("g"), 0, pl.col("m"))).round(6),
        on_one=shapes.line_locate_point(
            ROAD, shapes.line_interpolate_point(ROAD, pl.col("m"))
        ).round(6),
    )
    assert found.collect().rows() == [(100, 100, 100), (None, None, 5), (None, None, None)]
    lazy = dd.from_pandas(table.to_pandas(use_pyarrow_extension_array=True), 2)
    parts = shapes.substring(lazy.g, 0, lazy.m)
    assert isinstance(parts, dd.Series)
    assert shapes.length(parts).compute().iloc[0] == pytest.approx(100)


def test_a_route_says_what_to_do_with_a_line():
    with pytest.raises(TypeError, match=r"line_interpolate_point.*Route\(\*line.xy\[::-1\]\)"):
        geo.Route(ROAD)
    assert geo.Route(*ROAD.xy[::-1]).length == shapes.length(ROAD)


@needs_proc
def test_a_result_too_large_is_refused_at_once():
    code = """
        import numpy as np, shapely, geodesic_core as geo
        line = shapely.linestrings(np.linspace(0, 1, 10**6), 0)
        geo.shapes.substring(line, np.zeros(10**6), 1, True)
    """
    assert "MemoryError: lines of 1e+12 points" in run_python(code, check=False).stderr


def test_labels_of_xarray_that_differ_are_refused():
    xr = pytest.importorskip("xarray")
    roads = xr.DataArray(np.array([ROAD, ROAD]), coords={"road": ["a", "b"]})
    shares = xr.DataArray([0.1, 0.9], coords={"road": ["b", "a"]})
    for function, others in (
        (shapes.line_interpolate_point, [shares]),
        (shapes.substring, [0, shares]),
        (shapes.line_locate_point, [roads[::-1].copy(data=shapely.points(np.eye(2)))]),
        (shapes.hausdorff_distance, [roads[::-1]]),
        (shapes.frechet_distance, [roads[::-1]]),
    ):
        with pytest.raises(ValueError, match="align"):
            function(roads, *others)


@pytest.mark.parametrize(
    ("wkt", "edges"),
    [
        ("LINESTRING (0 90, 90 -90)", None),
        ("LINESTRING (0 90, 50 90, 90 -90, 10 -90)", None),
        ("LINESTRING (10 80, 0 90, 90 -90, 20 -80)", None),
        ("LINESTRING (0 90, 45 0, 7 -90)", None),
        (shapely.box(-180, -90, 180, -60).exterior.wkt, "planar"),
        ("LINESTRING (0 90, 90 90, 0 80)", "planar"),
    ],
)
def test_the_whole_substring_of_a_line_at_a_pole_is_that_line(wkt, edges):
    line = LineString(shapely.from_wkt(wkt))
    assert shapes.substring(line, 0, 1, True, edges=edges) == line
    assert shapes.substring(line, 1, 0, True, edges=edges) == line.reverse()


@pytest.mark.parametrize("lon", [0, 10, -170, 180])
def test_a_pole_is_at_the_end_of_a_planar_edge_whatever_its_longitude(lon):
    found = shapes.line_locate_point(
        LineString([(0, 80), (10, 90)]), Point(lon, 90), edges="planar"
    )
    assert found == pytest.approx(1_122_437, abs=0.5)
