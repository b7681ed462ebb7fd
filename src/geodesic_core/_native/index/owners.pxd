# What a search knows of each owner in a tree: how far its nearest item can be, at most. Then a node
# can be passed over once every owner in it has a nearer item, and k owners set the search's limit.
#
# A large tree has too many owners to clear their marks for each search. So searches and queries are
# numbered, and a mark counts only if it holds the number in hand. A mark of zeros says nothing.

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from geodesic_core._native.runtime.scratch cimport reserve


cdef struct OwnerMark:
    Py_ssize_t search  # the number of the search that `most` and `place` belong to
    double most  # an upper bound on the distance to the owner's nearest item; by chord, a chord
    Py_ssize_t place  # in the heap, or -1
    Py_ssize_t unwanted_by  # the number of a query that wants no item of this owner
    Py_ssize_t listing  # the number of the caller's list of owners that `entry` belongs to
    Py_ssize_t entry  # where the owner is in that list


cdef struct NearOwner:
    double most
    OwnerMark* mark  # NULL until k owners have been met


cdef struct Owners:
    OwnerMark* marks
    Py_ssize_t query, search  # the numbers of the query and the search in hand
    NearOwner* heap  # the k nearest owners, the farthest of them first
    Py_ssize_t k, room


cdef inline int begin_search(Owners* owners, Py_ssize_t k) except -1 nogil:
    cdef Py_ssize_t i
    owners.search, owners.k = owners.search + 1, k
    reserve(&owners.heap, &owners.room, k, sizeof(NearOwner))
    for i in range(k):
        owners.heap[i] = NearOwner(INFINITY, NULL)
    return 0


cdef inline double most_for(const Owners* owners, int64_t owner) noexcept nogil:
    """Return the distance beyond which the items of `owner` are of no use to the search."""
    cdef const OwnerMark* mark = owners.marks + owner
    if mark.unwanted_by == owners.query:
        return -INFINITY
    return mark.most if mark.search == owners.search else INFINITY


cdef inline void offer_owner(Owners* owners, int64_t owner, double most) noexcept nogil:
    """Record that `owner` has an item that is no farther than `most`."""
    cdef OwnerMark* mark = owners.marks + owner
    if not most < most_for(owners, owner):
        return
    if mark.search != owners.search:
        mark.search, mark.place = owners.search, -1
    mark.most = most
    if mark.place < 0:
        if owners.k == 0 or most >= owners.heap.most:
            return
        if owners.heap.mark:  # the farthest of the k makes way
            owners.heap.mark.place = -1
        mark.place = 0
    sift_down(owners, mark)


cdef inline void sift_down(Owners* owners, OwnerMark* mark) noexcept nogil:
    cdef NearOwner* heap = owners.heap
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
    heap[i], mark.place = NearOwner(mark.most, mark), i
