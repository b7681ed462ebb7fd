# What a search knows of each owner in a tree: how far its nearest item can be, at most. Then a node
# can be passed over once every owner in it has a nearer item, and k owners set the search's limit.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from geodesic_core._native.runtime.scratch cimport reserve


cdef struct OwnerMark:  # Zero means that nothing is known.
    Py_ssize_t search  # the last that met this owner, for which the next two hold
    double most
    Py_ssize_t place  # in the heap, or -1
    Py_ssize_t unwanted_by  # a query
    Py_ssize_t step  # These two are for the caller.
    double value


cdef struct Nearest:
    double most
    OwnerMark* mark  # NULL until k owners have been met


cdef struct Owners:
    OwnerMark* marks
    Py_ssize_t query, search  # the numbers of those in hand, which are never used again
    Nearest* heap  # the k nearest owners, the farthest of them first
    Py_ssize_t k, room


cdef inline int begin_search(Owners* owners, Py_ssize_t k) except -1 nogil:
    cdef Py_ssize_t i
    owners.search, owners.k = owners.search + 1, k
    reserve(&owners.heap, &owners.room, k, sizeof(Nearest))
    for i in range(k):
        owners.heap[i] = Nearest(INFINITY, NULL)
    return 0


cdef inline double most_for(const Owners* owners, int64_t owner) noexcept nogil:
    """Its items that are farther than this are of no use."""
    cdef const OwnerMark* mark = owners.marks + owner
    if mark.unwanted_by == owners.query:
        return -INFINITY
    return mark.most if mark.search == owners.search else INFINITY


cdef inline void offer_owner(Owners* owners, int64_t owner, double most) noexcept nogil:
    """It has an item that is no farther than `most`."""
    cdef OwnerMark* mark = owners.marks + owner
    if not most < most_for(owners, owner):
        return
    if mark.search != owners.search:
        mark.search, mark.place = owners.search, -1
    mark.most = most
    if mark.place < 0:
        if owners.k == 0 or most >= owners.heap.most:
            return
        if owners.heap.mark:  # which it displaces
            owners.heap.mark.place = -1
        mark.place = 0
    sift_down(owners, mark)


cdef inline void sift_down(Owners* owners, OwnerMark* mark) noexcept nogil:
    cdef Nearest* heap = owners.heap
    cdef Py_ssize_t i = mark.place, child
    while 2 * i + 1 < owners.k:
        child = 2 * i + 1
        child += child + 1 < owners.k and heap[child + 1].most > heap[child].most
        if heap[child].most <= mark.most:
            break
        heap[i] = heap[child]
        if heap[i].mark:
            heap[i].mark.place = i
        i = child
    heap[i], mark.place = Nearest(mark.most, mark), i
