"""Joins. GeoPandas, on the same data in UTM, is the reference for the frames."""

import itertools

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal

from geodesic_core import shapes
from tests.helpers.geodata import countries
from tests.helpers.support import same_bits
from tests.helpers.wkb import SAMPLES

UTM, HOWS = 32631, ("inner", "left", "right")  # the data is by that zone's meridian, 3° east

pytestmark = pytest.mark.skipif(geopandas.__version__ < "1", reason="its joins were other then")


def frame(geometries, **columns):
    return geopandas.GeoDataFrame(columns, geometry=[*geometries], crs=4326)


def town(n, seed, points):
    lon, lat = np.random.default_rng(seed).uniform(0, 0.02, (2, n)) + np.array([[3], [50]])
    made = shapely.points(lon, lat) if points else shapely.box(lon, lat, lon + 2e-3, lat + 1e-3)
    made[[2, 5]] = None, shapely.Point()
    own = {f"own{seed}": pd.Categorical(np.arange(n) % 3), f"flag{seed}": np.arange(n) > 3}
    return frame(made, name=[f"n{i}" for i in range(n)], **own).assign(number=np.arange(n))


VARIANTS = {
    "plain": lambda t: t,
    "repeated labels": lambda t: t.set_axis(np.arange(len(t))[::-1] // 3),
    "named": lambda t: t.set_index("name"),
    "named as the other's column": lambda t: t.drop(columns="number").rename_axis("number"),
    "levels": lambda t: t.set_index(["name", "number"]),
    "unnamed level": lambda t: t.set_index("name", append=True),
    "a column called index": lambda t: t.assign(index=1.5),
    "renamed geometry": lambda t: t.rename_geometry("where"),
    "second geometry": lambda t: t.assign(where=t.geometry.to_crs(3857)),
    "empty": lambda t: t[:0],
    "all missing": lambda t: t.iloc[[2, 5]],
    "only geometry": lambda t: t[["geometry"]],
}


def check(ours, theirs, left, right, **options):
    """The order of one row's matches is GeoPandas' tree's, so both are sorted."""
    found = ours(left, right, **options)
    expected = theirs(left.to_crs(UTM), right.to_crs(UTM), **options)
    assert found.index.equals(expected.index)
    if "distance_col" in options:
        np.testing.assert_allclose(found.pop("d") * 0.9996, expected.pop("d"), 1e-6, 2e-3)
    keys = [
        table.select_dtypes(exclude="geometry").reset_index(allow_duplicates=True)
        for table in (found, expected)
    ]
    found, expected = (
        table.iloc[np.argsort([*map(str, key.to_numpy().tolist())], kind="stable")]
        for table, key in zip((found, expected), keys, strict=True)
    )
    assert_geodataframe_equal(found.to_crs(UTM), expected, check_index_type="equiv")


def dwithin(left, right, radius, **options):
    return geopandas.sjoin(left, right, predicate="dwithin", distance=radius * 0.9996, **options)


@pytest.mark.sweep(4)
@pytest.mark.parametrize("how", HOWS)
@pytest.mark.parametrize("variant", VARIANTS)
def test_the_frames_are_those_of_geopandas(variant, how):
    change, points = VARIANTS[variant], how == "left"
    a, b = town(14, 0, points=True), town(11, 1, points)
    for left, right in (change(a), b), (a, change(b)), (change(a), change(b)):
        nearest = shapes.sjoin_nearest, geopandas.sjoin_nearest
        check(*nearest, left, right, how=how, max_distance=300, distance_col="d")
    check(shapes.sjoin_within, dwithin, left, right, radius=400, how=how)


@pytest.mark.parametrize("suffixes", [("a", "b"), (None, "b"), ("", "b")], ids=str)
def test_suffixes(suffixes):
    options = dict(zip(["lsuffix", "rsuffix"], suffixes, strict=True))
    check(shapes.sjoin_nearest, geopandas.sjoin_nearest, town(9, 0, 0), town(9, 1, 0), **options)


@pytest.mark.parametrize("points", [True, False])
@pytest.mark.parametrize("how", HOWS)
def test_exclusive_passes_over_any_number_of_equals(points, how):
    table = town(12, 0, points).iloc[[*range(12), 0, 1, *[3] * 9]].reset_index(drop=True)
    table.loc[12, "geometry"] = shapely.reverse(table.geometry[12])
    nearest = shapes.sjoin_nearest, geopandas.sjoin_nearest
    check(*nearest, table, table, how=how, exclusive=True, distance_col="d")
    assert shapes.sjoin_nearest(table[14:], table[14:], exclusive=True).empty


@pytest.mark.parametrize(
    ("query", "tied"),
    [
        ("POINT (1 0.5)", ["POLYGON ((0 0, 1 0, 1 1, 0 0))", "POLYGON ((1 0, 2 0, 1 1, 1 0))"]),
        ("POINT (1 -1)", ["POLYGON ((0 0, 1 0, 1 1, 0 0))", "POLYGON ((1 0, 2 0, 1 1, 1 0))"]),
        ("POINT (24.9 60.1)", ["POINT (24.8 60.1)", "POINT (25 60.1)"]),
        ("POINT (180 10)", ["POINT (179.7 10)", "POINT (-179.7 10)"]),
        ("POINT (180 10)", ["POINT (180 10)", "POINT (-180 10)"]),
        ("POINT (0 90)", [f"POINT ({lon} 80)" for lon in range(-180, 180)]),
        ("POINT (5 5)", ["POINT (6 6)"] * 500),
        ("POINT (5 5)", ["LINESTRING (4 6, 7 5.5)", "LINESTRING (7 5.5, 4 6)"] * 40),
        (
            "LINESTRING (3.3 -1, 3.3 1)",
            ["LINESTRING (3.1 -2, 3.1 2)", "LINESTRING (3.5 2, 3.5 -2)"],
        ),
    ],
)
def test_every_tie_comes_back_in_the_order_of_its_frame(query, tied):
    right = frame(shapely.from_wkt(["POINT (-100 -40)", *tied]))
    found = shapes.sjoin_nearest(frame([shapely.from_wkt(query)]), right)
    assert found.index_right.tolist() == [*range(1, len(right))]


def test_a_micrometre_is_no_tie():
    right = frame(shapely.points([0.001, -0.001 - 1e-11], 0))
    assert shapes.sjoin_nearest(frame([shapely.Point(0, 0)]), right).index_right.tolist() == [0]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_world_of_points_against_pyproj(workers):
    lon, lat = np.array([*itertools.product(range(-180, 181, 30), range(-90, 91, 15))], float).T
    far = pyproj.Geod(ellps="WGS84").inv(
        *np.broadcast_arrays(lon[:, None] + 15, lat[:, None], lon, lat)
    )[2]
    left, right = frame(shapely.points(lon + 15, lat)), frame(shapely.points(lon, lat))
    for last in shapely.Point(), shapely.LineString():  # the second takes the way of shapes
        right.loc[len(lon), "geometry"] = last
        found = shapes.sjoin_nearest(left, right, distance_col="d", workers=workers)
        rows, columns = np.nonzero(far <= far.min(axis=1, keepdims=True) + 1e-7)
        assert (found.index.tolist(), found.index_right.tolist()) == (
            rows.tolist(),
            columns.tolist(),
        )
        np.testing.assert_allclose(found.d, far[rows, columns], 0, 2e-8)
        radii = np.linspace(0, 3000, len(left))
        found = shapes.sjoin_within(left, right, radii + 1e-6, unit="km", workers=workers)
        assert [found.index.tolist(), found.index_right.tolist()] == np.argwhere(
            far <= radii[:, None] * 1e3 + 1e-3
        ).T.tolist()


def test_bad_arguments():
    good, bad = town(9, 0, True), frame(shapely.points([0, 0], [0, 91]))
    refused = {
        "must be a GeoDataFrame, not GeoSeries": (good, good.geometry),
        "how must be": (good, good, "outer"),
        "max_distance must be zero or more": (good, good, "left", -1),
        "give lsuffix or rsuffix": (good, good, "left", None, "", ""),
        "the name 'index_right'": (good.assign(index_right=1), good),
        "not in longitude and geodetic latitude": (good, good.to_crs(UTM)),
        r"\(y\) of right_df.geometry\[1\] is 91": (good, bad),
    }
    for message, arguments in refused.items():
        with pytest.raises(ValueError, match=message):
            shapes.sjoin_nearest(*arguments)
    assert shapes.sjoin_nearest(bad, bad, errors="coerce").index.tolist() == [0]
    for radius, message in (-1, "zero or more"), ([1, 2], "one for each of the 9 rows"):
        with pytest.raises(ValueError, match=message):
            shapes.sjoin_within(good, good, radius)
    with pytest.warns(UserWarning, match="datums") as caught:
        shapes.sjoin_within(good, good.set_crs(4269, allow_override=True), 5)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("source", ["samples", "countries", "streets"])
def test_with_no_query_each_shape_asks_about_the_others(source, workers):
    some = {
        "samples": lambda: np.tile(SAMPLES, 2),
        "countries": lambda: countries().geometry.to_numpy()[::3],
        "streets": lambda: shapely.linestrings(
            np.random.default_rng(0).integers(0, 30, (80, 2, 2)) / 1e3
        ),
    }[source]()
    far = np.nan_to_num(shapes.distance(some[:, None], some, unit="km"), nan=np.inf, posinf=np.inf)
    np.fill_diagonal(far, np.inf)
    index = shapes.ShapeIndex(some, workers=workers)
    for k in 1, 3, len(some):
        order = far.argsort(kind="stable")[:, :k]
        expected = np.take_along_axis(far, order, 1)
        found = index.nearest(k=k, unit="km")
        assert same_bits(found.distances.reshape(-1, k), expected)
        assert (
            found.indices.reshape(-1, k) == np.where(np.isinf(expected), len(some), order)
        ).all()
    for radius in 0, np.linspace(0, 2000, len(some)):
        found = index.within(radius=radius, unit="km")
        pairs = sorted(zip(found.rows.tolist(), found.columns.tolist(), strict=True))
        assert pairs == [*map(tuple, np.argwhere(far <= np.reshape(radius, (-1, 1))).tolist())]


def test_none_is_still_a_missing_query():
    index = shapes.ShapeIndex(SAMPLES)
    assert index.nearest(None) == (np.inf, len(index))
    with pytest.raises(TypeError, match="needs a radius"):
        index.within(500)
    with pytest.raises(ValueError, match="one for each indexed geometry"):
        index.within(radius=np.ones((2, 1)))


@pytest.mark.parametrize(
    "points",
    [[(180, 0), (-180, 0), (179, 0)], [(0, 90), (10, 90), (0, 89)], [(0, 0), (1e-13, 0), (1, 0)]],
)
def test_a_distant_line_changes_no_match(points):
    line = shapely.LineString([(-50, -50), (-51, -50)])
    for right in frame(shapely.points(points)), frame([*shapely.points(points), line]):
        found = shapes.sjoin_nearest(right[:1], right, exclusive=True, distance_col="d")
        assert (found.index_right.tolist(), found.d.tolist()) == ([1], [0])
        assert shapes.sjoin_within(right[:1], right, 0).index_right.tolist() == [0, 1]


@pytest.mark.parametrize("how", HOWS)
def test_labels_of_several_levels(how):
    plain = town(9, 0, True)[["name", "geometry", "number"]]
    levels = plain.copy()
    levels.columns = pd.MultiIndex.from_tuples([("name", "x"), ("geometry", ""), ("number", "y")])
    found = shapes.sjoin_nearest(levels, levels, how)
    expected = shapes.sjoin_nearest(plain, plain, how)
    assert found.geometry.name == ("geometry", "")
    assert found.crs == plain.crs
    assert found.set_axis(expected.columns, axis=1).equals(expected)
    for pair in (levels, plain), (plain, levels):
        assert shapes.sjoin_within(*pair, 1, how).shape == expected.shape


@pytest.mark.parametrize("others", [{"source": "survey"}, {"source": "census"}])
def test_attrs_are_kept_if_both_frames_have_the_same(others):
    left, right = town(9, 0, True), town(9, 1, True)
    left.attrs, right.attrs = {"source": "survey"}, others
    expected = others if others == left.attrs else {}
    assert shapes.sjoin_nearest(left, right).attrs == expected
    assert shapes.sjoin_within(left, right, 100).attrs == expected
