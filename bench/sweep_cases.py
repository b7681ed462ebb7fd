"""Every public function and drop-in method, as a statement beside its peer's.

The names are those of `sweep.names_for`: a, b, c and d are the columns lat1, lon1, lat2 and lon2.
Flat Shapely is given degrees. In Helsinki, a circle of 100 m covers as much as one of 0.0013°.
"""

from typing import NamedTuple


class Case(NamedTuple):
    covers: str  # the public names that it times, without "geodesic_core."
    ours: str
    theirs: str | None = None  # by default the same statement, with the peer's names
    # the largest size: 1 if it takes no sequences, and small if the peer loops in Python
    largest: int = 10**6
    smallest: int = 1
    form: str = ""  # in words, if the name alone does not tell it from another case


INV, FWD = "geod.inv(b, a, d, c)", "geod.fwd(b, a, d, s)"
HAVERSINE = "haversine(p, q) if n == 1 else haversine_vector(P, Q)"

OURS = [
    Case("distance", "geo.distance(a, b, c, d)", INV),
    Case(
        "distance",
        "geo.distance(f32, b, c, d)",
        "geod.inv(b, f32, d, c)",
        form="with one float32 argument",
    ),
    Case(
        "distance",
        "geo.distance(objects, b, c, d)",
        "geod.inv(b, objects, d, c)",
        smallest=10,
        form="with an array of objects",
    ),
    Case("distance", "geo.distance(*views)", INV, form="on memoryviews"),
    Case("distance", "geo.distance(*grids)", INV, form="on arrays with two axes"),
    Case("distance", "geo.distance(*views, out=out[0])", INV, form="on memoryviews, with `out=`"),
    Case("inverse", "geo.inverse(a, b, c, d)", INV),
    Case(
        "inverse",
        "geo.inverse(*grids, out=grids_out)",
        INV,
        form="on arrays with two axes, with `out=`",
    ),
    Case("direct", "geo.direct(a, b, d, s)", FWD),
    Case("vincenty.inverse", "geo.vincenty.inverse(a, b, c, d)", INV),
    Case("vincenty.direct", "geo.vincenty.direct(a, b, d, s)", FWD),
    *(
        Case(f"spherical.{name}", f"geo.spherical.{name}(a, b, c, d)", HAVERSINE)
        for name in ("haversine", "law_of_cosines", "vincenty")
    ),
    Case("numba.distance", "loops['distance'](R, R)", INV),
    Case("numba.inverse", "loops['inverse'](R, R)", INV),
    Case("numba.direct", "loops['direct'](R, R)", FWD),
    Case("interpolate", "geo.interpolate(*p, *q, fractions)", "geod.npts(*p[::-1], *q[::-1], n)"),
    # No peer has `closest_point`. Any solution needs the segment, and the lines to both its ends.
    Case("closest_point", "geo.closest_point(*q, a, b, c, d)", f"{INV}, {INV}, {INV}"),
    Case("leg_lengths", "geo.leg_lengths(lat, lon)", "geod.line_lengths(lon, lat)"),
    Case("path_length", "geo.path_length(lat, lon)", "geod.line_length(lon, lat)"),
    Case("polygon_area", "geo.polygon_area(lat, lon)", "geod.polygon_area_perimeter(lon, lat)"),
    Case(
        "densify", "geo.densify(*zip(p, q), metres / (n + 1))", "geod.npts(*p[::-1], *q[::-1], n)"
    ),
    Case("cdist", "geo.cdist(*side, *side)", "haversine_distances(X, X)"),
    Case("pdist", "geo.pdist(*side)", "haversine_distances(X)"),
    Case("PointIndex", "geo.PointIndex(lat, lon)", "BallTree(R, metric='haversine')"),
    Case("PointIndex.nearest", "index.nearest(a, b)", "ball.query(R)"),
    Case("PointIndex.within", "index.within(a, b, 5e5)", "ball.query_radius(R, 0.0785, True)"),
    Case(
        "PointIndex.count",
        "index.count(a, b, 5e5)",
        "ball.query_radius(R, 0.0785, count_only=True)",
    ),
    # The usual stand-in, which is too small, goes out to the four points of the compass.
    Case("bounding_box", "geo.bounding_box(a, b, 5e5)", ", ".join([FWD] * 4)),
    Case(
        "WithinResult.to_sparse",
        "found.to_sparse()",
        "csr_array((found[2], found[:2]), found.shape)",
    ),
    Case("Ellipsoid", "geo.Ellipsoid(6e6, 0.003)", "Geodesic(6e6, 0.003)", 1),
    Case("Ellipsoid.named", "geo.Ellipsoid.named('airy')", "Geod(ellps='airy')", 1),
    Case(
        "shapes.area",
        "geo.shapes.area(buildings)",
        "[*map(geod.geometry_area_perimeter, each)]",
        1000,
    ),
    Case(
        "shapes.length", "geo.shapes.length(buildings)", "[*map(geod.geometry_length, each)]", 1000
    ),
    Case(
        "shapes.area",
        "geo.shapes.area(polygon)",
        "geod.geometry_area_perimeter(polygon)",
        form="of one ring, by its vertices",
    ),
    Case(
        "shapes.area",
        "geo.shapes.area(holed)",
        "geod.geometry_area_perimeter(holed)",
        1,
        form="of a square with a hole",
    ),
    Case(
        "shapes.area",
        "geo.shapes.area(parts)",
        "geod.geometry_area_perimeter(parts)",
        1,
        form="of two squares",
    ),
    Case(
        "shapes.length",
        "geo.shapes.length(string)",
        "geod.geometry_length(string)",
        form="of one line, by its vertices",
    ),
    *(
        Case(f"shapes.{name}", f"geo.shapes.{name}({x})", f"shapely.{planar}({x})", 1000)
        for name, planar, x in (
            ("distance", "distance", "buildings, street"),
            ("shortest_line", "shortest_line", "buildings, street"),
            ("hausdorff_distance", "hausdorff_distance", "buildings, street"),
            ("frechet_distance", "frechet_distance", "buildings, street"),
            ("line_interpolate_point", "line_interpolate_point", "lines, 1e-3"),
            ("line_locate_point", "line_locate_point", "lines, spot"),
        )
    ),
    Case(
        "shapes.densify", "geo.shapes.densify(lines, 10)", "shapely.segmentize(lines, 1.3e-4)", 1000
    ),
    Case(
        "shapes.substring",
        "geo.shapes.substring(lines, 0.2, 0.7, True)",
        "[substring(x, 0.2, 0.7, True) for x in np.ravel(lines)]",
        1000,
    ),
    Case(
        "shapes.buffer",
        "geo.shapes.buffer(buildings, 100)",
        "shapely.buffer(buildings, 1.3e-3, 16)",
        1000,
    ),
    Case("shapes.ShapeIndex", "geo.shapes.ShapeIndex(each)", "shapely.STRtree(each)", 1000),
    Case(
        "shapes.ShapeIndex.nearest",
        "plots.nearest(buildings)",
        "tree.query_nearest(buildings)",
        1000,
    ),
    Case(
        "shapes.ShapeIndex.within",
        "plots.within(buildings, 100)",
        "tree.query(buildings, 'dwithin', 1.3e-3)",
        1000,
    ),
    Case(
        "shapes.sjoin_nearest",
        "geo.shapes.sjoin_nearest(frame, frame)",
        "frame.to_crs(32635).sjoin_nearest(frame.to_crs(32635))",
        1000,
    ),
    Case(
        "shapes.sjoin_within",
        "geo.shapes.sjoin_within(frame, frame, 100)",
        "frame.to_crs(32635).sjoin(frame.to_crs(32635), predicate='dwithin', distance=100)",
        1000,
    ),
    Case("Route", "geo.Route(lat, lon)", "geod.inv(lon, lat, lon[::-1], lat[::-1])"),
    Case("Route.at", "route.at(s)", FWD),
    Case("Route.at", "route.at(views[0], out=out)", FWD, form="on a memoryview, with `out=`"),
    Case("Route.between", "route.between(1e3, 1e5)", f"{FWD}, {FWD}", 1),
    Case("look_angles", "geo.look_angles(a, b, 100, c, d, s)", INV),
    Case("Route.locate", "route.locate(a, b)", f"{INV}, {INV}, {INV}"),
    Case("intersection", "geo.intersection(a, b, c, d, c, b, a, d)", f"{INV}, {INV}"),
    Case("rhumb.distance", "geo.rhumb.distance(a, b, c, d)", INV),
    Case("rhumb.inverse", "geo.rhumb.inverse(a, b, c, d)", INV),
    Case("rhumb.direct", "geo.rhumb.direct(a, b, d, fractions)", "geod.fwd(b, a, d, fractions)"),
]


def _drop_in(module: str, *cases: Case) -> list[Case]:
    def covered(case: Case) -> str:
        return " ".join(f"compat.{module}.{name}" for name in case.covers.split())

    return [case._replace(covers=covered(case)) for case in cases]


def _scalar(owner: str, instance: str, *calls: str) -> list[Case]:
    return [
        Case(f"{owner}.{call.split('(')[0]}", f"{instance}.{call}", largest=1) for call in calls
    ]


DROP_INS = [
    *_drop_in(
        "pyproj",
        Case("Geod", "Geod(ellps='WGS84')", largest=1),
        Case("Geod.inv", INV),
        Case("Geod.inv", "geod.inv(0.1, 0.2, 0.3, 0.4, radians=True)", largest=1),
        Case("Geod.fwd", FWD),
        Case("Geod.npts", "geod.npts(*p[::-1], *q[::-1], n)"),
        Case(
            "Geod.inv_intermediate",
            "geod.inv_intermediate(1, 2, 3, 4, n, return_back_azimuth=True)",
        ),
        Case(
            "Geod.fwd_intermediate",
            "geod.fwd_intermediate(1, 2, 3, n, 4, return_back_azimuth=True)",
        ),
        *(
            Case(f"Geod.{name}", f"geod.{name}(lon, lat)")
            for name in ("line_length", "line_lengths", "polygon_area_perimeter")
        ),
        Case("Geod.geometry_length", "geod.geometry_length(string)"),
        Case("Geod.geometry_area_perimeter", "geod.geometry_area_perimeter(polygon)"),
        Case("Geod.geometry_area_perimeter", "geod.geometry_area_perimeter(holed)", largest=1),
        Case("reverse_azimuth", "reverse_azimuth(d)"),
    ),
    *_drop_in(
        "haversine",
        Case("haversine", "haversine(p, q)", largest=1),
        Case("haversine_vector", "haversine_vector(P, Q)"),
        Case("haversine_vector", "haversine_vector(S, S, comb=True)"),
        Case("inverse_haversine", "inverse_haversine(p, 50, Direction.EAST)", largest=1),
        Case("inverse_haversine_vector", "inverse_haversine_vector(P, lat, lon)"),
        Case("get_avg_earth_radius", "get_avg_earth_radius(Unit.MILES)", largest=1),
    ),
    *_drop_in(
        "sklearn",
        Case("haversine_distances", "haversine_distances(X, X)"),
        Case("BallTree", "BallTree(X, metric='haversine')"),
        Case("BallTree.query", "BallTree(X, metric='haversine').query(X)"),
        Case("BallTree.query_radius", "BallTree(X, metric='haversine').query_radius(X, 1e-3)"),
    ),
    *_drop_in(
        "geopy",
        *(
            Case(f"{name} {alias}", f"{name}(p, *path).km", largest=1000)
            for name, alias in (
                ("geodesic", "distance GeodesicDistance"),
                ("great_circle", "GreatCircleDistance"),
            )
        ),
        Case("Distance", "(Distance(miles=2) + Distance(3) * 2).feet", largest=1),
        Case("geodesic", "geodesic(point, point).km", largest=1),
        Case("great_circle", "great_circle(point, point).km", largest=1),
        *_scalar(
            "geodesic", "far", "destination(p, 30)", "measure(p, q)", "set_ellipsoid('GRS-80')"
        ),
        *_scalar("great_circle", "arc", "destination(p, 30)", "measure(p, q)"),
        Case("lonlat", "lonlat(1.5, 2.5)", largest=1),
        *(Case("Point", f"Point({x})", largest=1) for x in ("1.5, 2.5", "1, 2", "p", "'1.5, 2.5'")),
        *_scalar(
            "Point",
            "point",
            "from_point(point)",
            "from_sequence(p)",
            "from_string('S 33 51m 24s, E 151 12m 55s, 65 m')",
            "parse_degrees('1', '2', '3', 'S')",
            "parse_altitude('1', 'mi')",
            *(f"format{kind}()" for kind in ("", "_unicode", "_decimal", "_altitude")),
        ),
    ),
    *_drop_in(
        "geographiclib",
        Case("Geodesic", "Geodesic(6e6, 0.003)", largest=1),
        Case("GeodesicLine", "GeodesicLine(earth, 1, 2, 3)", largest=1),
        Case("PolygonArea", "PolygonArea(earth)", largest=1),
        *_scalar(
            "Geodesic",
            "earth",
            *(
                f"{n}{kind}(*p, *q)"
                for n in ("Inverse", "Direct", "ArcDirect")
                for kind in ("", "Line")
            ),
            "Line(1, 2, 3)",
            "Polygon()",
        ),
        *_scalar(
            "GeodesicLine", "line", "Position(5)", "ArcPosition(5)", "SetDistance(5)", "SetArc(5)"
        ),
        *_scalar(
            "PolygonArea",
            "ring",
            *(f"{verb}{what}(1, 2)" for verb in ("Add", "Test") for what in ("Point", "Edge")),
            "Compute()",
            "Clear()",
        ),
    ),
]
