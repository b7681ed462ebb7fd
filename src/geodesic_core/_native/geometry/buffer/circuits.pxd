from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.geometry.buffer.corners cimport Join
from geodesic_core._native.geometry.buffer.curve_builder cimport CurveBuilder
from geodesic_core._native.geometry.buffer.drawing cimport Drawing

cpdef enum:  # The stage of a batch says what its geometries are.
    UNCHECKED  # as the user gave them, so perhaps invalid
    REPAIRED  # valid, and already in charts
    BOUNDARIES  # lines on the map, and rings of which only the right side is wanted


cdef struct Style:
    Join join, cap
    double mitre_limit  # as the user gave it; `set_size` may give the join a lower one


cdef void set_size(Style* style, const CCall* call, double size) noexcept nogil
cdef bint is_circle(Drawing drawing, const Style* style, int stage, Py_ssize_t s) noexcept nogil
cdef int add_circuits(
    CurveBuilder circuits, Drawing drawing, Style style, int stage
) except -1 nogil
