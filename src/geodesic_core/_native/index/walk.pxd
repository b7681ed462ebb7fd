from libc.stdint cimport int64_t, uint64_t

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.index.owners cimport Owners
from geodesic_core._native.index.tree cimport WIDTH, CTree, Node

# Lengths are in equatorial radii, except where they are said to be in the call's unit.

# Which items of which tree a search wants. A search never changes its query.
cdef struct Query:
    const CTree* tree
    const CCall* call
    Py_ssize_t k  # how many of the nearest items, or of owners; 0 for all within the limit
    bint ties  # whether items that are as near as the kth are wanted too
    Owners* owners  # unless NULL, only the items that may be their owner's nearest are wanted
    Py_ssize_t owner_limit  # unless 0, only the items of owners below this number are wanted
    Py_ssize_t enough  # unless 0, a search stops unfinished once it has this many candidates


# Where a search looks from: a point, and the bounding radius of what that point stands for.
cdef struct Probe:
    double lat, lon, radius
    double xyz[3]


# An item that a search could not rule out.
cdef struct Candidate:
    double least  # a lower bound on its distance from what the probe stands for
    double distance  # between its point and the probe's, in the call's unit; NaN if not measured
    Py_ssize_t item  # its place in the tree


# A node on the way down, with the squared chord to the box of each child that is not yet visited.
cdef struct Frame:
    uint64_t squares[WIDTH]
    const Node* node


# A child that waits in the queue of a search by geodesic.
cdef struct Branch:
    double least  # a lower bound on the distance to its items
    const Node* node
    int child


# One thread's scratch memory for searches, and what they found. Zero it, and `close` it when done.
cdef struct Walk:
    Candidate* candidates  # each search appends to these
    Py_ssize_t count, room
    Py_ssize_t work  # done so far, for `check_signals`
    double* best  # the k least squared chords between points; or by geodesic, the k least distances
    Py_ssize_t best_room
    Frame* frames
    Py_ssize_t frames_room
    Branch* queue
    Py_ssize_t queue_room
    double limit, chord_of_limit  # the last limit, and its `longest_chord`, which takes a sine


cdef double search(Walk* walk, const Query* query, const Probe* probe, double limit) except -1 nogil
cdef void close(Walk* walk) noexcept nogil


cdef inline Query nearest_in(const CTree* tree, const CCall* call, Py_ssize_t k) noexcept nogil:
    """Return the query for the k nearest items of `tree`, whatever their owners."""
    return Query(tree, call, k, ties=False, owners=NULL, owner_limit=0, enough=0)


cdef inline Query all_in(const CTree* tree, const CCall* call) noexcept nogil:
    """Return the query for every item of `tree` that is within the limit of a search."""
    return nearest_in(tree, call, 0)


cdef inline Probe point_probe(double lat, double lon, const double* xyz) noexcept nogil:
    cdef Probe probe
    probe.lat, probe.lon, probe.radius = lat, lon, 0
    probe.xyz[:] = [xyz[0], xyz[1], xyz[2]]
    return probe


cdef inline double search_anew(
    Walk* walk, const Query* query, Probe probe, double limit
) except -1 nogil:
    """Drop the candidates of earlier searches, and then `search`."""
    walk.count = 0
    return search(walk, query, &probe, limit)


cdef inline Py_ssize_t row_found(
    const Walk* walk, const CTree* tree, Py_ssize_t candidate
) noexcept nogil:
    """Return the row that `tree` was given for a candidate of the walk's search in that tree."""
    return tree.items[walk.candidates[candidate].item].row
