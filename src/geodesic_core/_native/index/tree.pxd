from libc.stdint cimport int64_t, uint32_t

from geodesic_core._native.index.space cimport CurvatureRadii
from geodesic_core._native.runtime.call cimport Call

cdef enum:
    WIDTH = 8  # children of a node
    LEAF = 32  # items of a leaf, unless they are all one point


# Lengths are in equatorial radii. Each child lies within its box, and within `radius` of its centre
# along the surface. A child that is absent has a box far off.
cdef struct Node:
    double low[3][WIDTH]
    double high[3][WIDTH]
    int64_t first[WIDTH]  # of each child: the number of its node, or its first item
    int64_t count[WIDTH]  # 0 for a node; for a leaf, its items, negated if they are all one point
    double lat[WIDTH]
    double lon[WIDTH]
    double radius[WIDTH]
    double extent  # the node's own radius
    uint32_t size[WIDTH]  # the number of items below each child
    int children
    int padding[5]  # to whole cache lines


# A point of something that the tree holds. With a bounding radius, that is all that the tree knows.
cdef struct Item:
    double lat, lon
    int64_t row  # its place in the arrays that the tree was made from


# The owners of the items below one child of a node.
cdef struct OwnerList:
    int64_t start  # in the tree's `listed_owners`
    uint32_t count  # of listed owners; 0 if they are too many to be worth a list
    uint32_t lowest


cdef struct CTree:
    Node* nodes  # the first is the root
    Item* items  # in the order of the leaves, as are `xyz`, `radius` and `owners`
    double* xyz[3]
    double* radius  # NULL if the items are points
    int64_t* owners  # NULL if the items have none, and then there are no lists of owners
    OwnerList* owner_lists  # WIDTH for each node
    uint32_t* listed_owners
    Py_ssize_t size
    CurvatureRadii radii


cdef class Tree:
    cdef CTree c
    cdef Call call
    cdef list memory
    cdef readonly tuple circle

    cdef void* claim(self, size_t size) except NULL
