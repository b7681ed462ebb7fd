# The declarations of vector/core.h, which has the key to the symbols.

ctypedef const double* Input
ctypedef double* Output


cdef extern from "core.h" nogil:
    enum:
        MAX_TERMS "GC_MAX_TERMS"
        MAX_COLUMNS "GC_MAX_COLUMNS"
        BLOCK "GC_BLOCK"
        REGIONAL_POWERS "GC_REGIONAL_POWERS"
        FIRST_LATITUDE "GC_FIRST_LATITUDE"
        SECOND_LATITUDE "GC_SECOND_LATITUDE"
        LONGITUDES "GC_LONGITUDES"
        TERMS "GC_TERMS"
        TAKES_COLUMNS "GC_TAKES_COLUMNS"
        TAKES_TERMS "GC_TAKES_TERMS"

    ctypedef struct Series "gc_series":
        int terms
        double constant
        double coefficient[MAX_TERMS]
        double weight[MAX_TERMS]

    ctypedef struct LocalSeries "gc_local_series":
        pass

    ctypedef struct RegionalFit "gc_regional_fit":
        pass

    const double DRAWN_STEP "GC_DRAWN_STEP"
    const int LOCAL_TABLE "gc_local_table"[]
    const double REGIONAL_FLATTEST "GC_REGIONAL_FLATTEST"
    const double REGIONAL_TABLE "gc_regional_table"[][REGIONAL_POWERS]

    ctypedef struct CEllipsoid "gc_ellipsoid":
        double a, f, ep2, authalic
        bint vector
        double distance_tolerance, azimuth_tolerance
        Series length, longitude, spread, area, norm, meridian, isometric
        LocalSeries local
        double zone[7]
        bint has_regional
        RegionalFit regional

    ctypedef struct AngleUnit "gc_angle_unit":
        double right, right_error, to_radians, from_radians

    const AngleUnit DEGREES "gc_degrees"
    const AngleUnit RADIANS "gc_radians"

    ctypedef struct Upcoming "gc_upcoming":
        int count
        const char* data[MAX_COLUMNS]
        size_t row_bytes[MAX_COLUMNS]

    ctypedef struct CCall "gc_call":
        const CEllipsoid* ellipsoid
        const AngleUnit* angle
        double radius
        bint headings
        int fixed
        const Upcoming* upcoming
        const Input* terms


cdef inline CCall new_call(
    const CEllipsoid* ellipsoid, const AngleUnit* angle, double radius, bint headings
) noexcept nogil:
    return CCall(ellipsoid, angle, radius, headings, fixed=0, upcoming=NULL, terms=NULL)


cdef inline CCall in_radii(const CCall* call) noexcept nogil:
    """Return a call like `call` whose lengths are in equatorial radii, and that gives headings."""
    return new_call(call.ellipsoid, call.angle, radius=1, headings=True)


ctypedef int (*Bulk)(const CCall*, int, const Input*, const Output*, int*) noexcept nogil


cdef extern from "core.h" nogil:
    ctypedef struct VectorKernel "gc_vector_kernel":
        Bulk run
        int inputs, outputs, latitudes, counts, takes

    ctypedef struct KernelTable "gc_kernel_table":
        VectorKernel distance, inverse, edge, drawn_edge, direct, latitude_terms, longitude_terms
        VectorKernel foot, cartesian, rhumb_distance, rhumb_inverse, rhumb_direct, look_angles
        VectorKernel law_of_cosines, haversine, spherical_vincenty
        VectorKernel vincenty_inverse, vincenty_direct


cdef inline VectorKernel column_kernel(Bulk run, int inputs, int outputs, int latitudes) noexcept:
    """Return a `VectorKernel` for `run`, which takes whole columns and has no integer outputs."""
    return VectorKernel(run, inputs, outputs, latitudes, counts=0, takes=TAKES_COLUMNS)
