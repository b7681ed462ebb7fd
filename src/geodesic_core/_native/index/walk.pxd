from libc.stdint cimport int64_t, uint64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.index.owners cimport Owners
from geodesic_core._native.index.tree cimport WIDTH, CTree, Node

# Lengths are in equatorial radii, except where they are said to be in the call's unit.

# Where a search looks from: a point, and the bounding radius of what that point stands for.
cdef struct Probe:
    double lat, lon, radius
    double xyz[3]


cdef struct Candidate:
    double least  # that its distance from the probe can be
    double distance  # in the call's unit, between the two points; NaN if not measured
    Py_ssize_t item


cdef struct Frame:  # a node on the way down, with the squared distance to each unvisited child
    uint64_t squares[WIDTH]
    const Node* node


cdef struct Branch:  # a child that waits its turn
    double least
    const Node* node
    int child


# The state of one thread's searches. Zero it, set the first seven, and `close` it when done.
cdef struct Walk:
    const CTree* tree
    const CCall* call
    Py_ssize_t k  # how many items are wanted, or owners; 0 for all within the limit
    bint ties  # whether all that are as near as the kth are wanted too
    Owners* owners  # unless NULL, only the items that may be their owner's nearest are wanted
    Py_ssize_t owner_limit  # unless 0, only the owners below this are wanted
    Py_ssize_t enough  # unless 0, a search is left unfinished once there are so many candidates
    Py_ssize_t work
    Candidate* candidates  # each search adds to these
    Py_ssize_t count, room
    double* best  # the k least distances, or squared chords, between points
    Py_ssize_t best_room
    Frame* frames
    Py_ssize_t frames_room
    Branch* queue
    Py_ssize_t queue_room
    double limit, chord_of_limit  # the last that was asked for


cdef double search(Walk* walk, const Probe* probe, double limit) except -1 nogil
cdef void close(Walk* walk) noexcept nogil


cdef inline Probe point_probe(double lat, double lon, const double* xyz) noexcept nogil:
    cdef Probe probe
    probe.lat, probe.lon, probe.radius = lat, lon, 0
    probe.xyz[:] = [xyz[0], xyz[1], xyz[2]]
    return probe


cdef inline double search_anew(Walk* walk, Probe probe, double limit) except -1 nogil:
    """As `search`, but it drops the earlier candidates."""
    walk.count = 0
    return search(walk, &probe, limit)


cdef inline Py_ssize_t row_found(const Walk* walk, Py_ssize_t candidate) noexcept nogil:
    return walk.tree.items[walk.candidates[candidate].item].row
