# The tolerances and limits of geometries, routes and searches. The solvers keep their own, beside
# the iterations that they end. Each name stands for the number in quotes.

cdef extern from * nogil:
    # Lengths, in equatorial radii. The comments give them on the Earth.

    # 38 nm, the errors of two positions. What comes this near touches, and such distances tie.
    const double TOUCH "6e-15"
    # 64 nm: four times the error allowed to a distance, which also covers that of a chord.
    const double DISTANCE_NOISE "1e-14"
    # 100 nm. Parts of a line whose distances from a point differ by less are equally near.
    const double EQUALLY_NEAR "1.6e-14"
    # 130 nm, the rounding of a distance along a route. A point this near a vertex is that vertex.
    const double AT_A_VERTEX "2e-14"
    # 1.3 micrometres, added to every bounding radius. It covers the error of a closest point.
    const double BOUND_MARGIN "2e-13"
    # 6 micrometres. A polygon whose area over its perimeter is less than this only goes out and
    # back.
    const double NO_WIDTH "1e-12"
    # 640 m. So short an edge strays about a centimetre from the map's line, and none is made finer
    # to keep a thin polygon from crossing itself.
    const double FINEST_SPACING "1e-4"

    # Angles, in degrees.

    # 0.1 micrometres. Angles that differ by less were meant to be equal, as after a sum with 360.
    const double SAME_ANGLE "1e-12"
    # 0.1 mm: how far real files overshoot the antimeridian.
    const double OVERSHOOT "1e-9"
    # 110 m. A latitude so little beyond a pole is the pole. Natural Earth's time zones reach 23 m.
    const double BEYOND_A_POLE "1e-3"
    # An edge that spans this much longitude along a parallel may have been meant to follow it.
    const double LONG_PARALLEL "5.0"
    # Beyond this latitude, the map is too distorted for any spacing to keep edges straight on it.
    const double POLAR_LATITUDE "89.0"
    # A turn this sharp is a spike, where geodesics may turn one way and the map's lines the other.
    const double SPIKE_TURN "177.0"
    # A line that turns by more than this goes back on itself, as GPS jitter does. A right angle
    # does not.
    const double SHARP_TURN "100.0"

    # Lengths, as shares of a buffer's distance.

    # Bridging a dent this wide moves the boundary by 0.05%, which is the width squared, over 8.
    const double DENT_WIDTH "0.063"
    # A hook this short makes no mitre. Digitised plots often have one. The figure is Shapely's.
    const double HOOK_LENGTH "0.01"
    # A hook this shallow can be left out within the tolerance, whichever way it points.
    const double SLIGHT_HOOK "0.001"

    # Areas, as shares of the whole surface.

    # A ring round a pole that is this near to half the surface divides it equally.
    const double EQUAL_HALVES "1e-12"
    # A ring on one meridian and its opposite encloses less than this, for all its overshoots.
    const double NO_AREA "1e-9"


cdef enum:  # how deeply geometry collections may be nested
    DEEPEST_WKB = 100  # Shapely's own reader recurses, and has no limit
    DEEPEST_DENSIFIED = 200  # the limit for Shapely's objects, which `densify` must build again
