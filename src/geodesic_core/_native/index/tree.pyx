"""Builds the tree that every search walks.

Items are sorted along a Z-curve, and a range is split where the highest bit of its keys changes.
That cuts space in half, so clusters stay whole. A range whose keys are all equal gets new ones
from its own bounding cube, so the tree adapts to any density.
"""

cimport cython
from libc.math cimport INFINITY, isnan, sqrt
from libc.stdint cimport uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from geodesic_core._native.geodesy.core cimport CCall
from geodesic_core._native.index.space cimport (
    Box,
    curvature_radii,
    from_cartesian,
    longest_distance,
    row_of,
    sort_along_curve,
    to_cartesian,
)
from geodesic_core._native.runtime.columns cimport Column, allocate, column_of, item, new_array
from geodesic_core._native.runtime.scratch cimport check_signals, reserve

cdef enum:
    PIECE = 1 << 16
    ITEMS_AN_OWNER = 4  # With fewer items for each owner, a list of the owners saves too little.

cdef double FAR_OFF = 1000  # where the box of an absent child is


cdef struct Range:
    Py_ssize_t start, stop
    bint single  # its items are all one point


cdef struct Plan:
    uint64_t* records
    uint64_t* spare
    double* xyz[3]  # in the order of the rows
    Column lat, lon
    bint points
    Node* nodes
    Py_ssize_t used, room, work


cdef bint all_one_point(const Plan* plan, Range part) noexcept nogil:
    cdef Py_ssize_t i, first = row_of(plan.records[part.start]), row
    for i in range(part.start, part.stop):
        row = row_of(plan.records[i])
        if item(plan.lat, row) != item(plan.lat, first):
            return False
        if item(plan.lon, row) != item(plan.lon, first):
            return False
    return True


cdef Py_ssize_t split(Plan* plan, Range part) except -1 nogil:
    """Return where to cut `part` in two, or 0 if its items are all one point."""
    cdef uint64_t* records = plan.records
    cdef Py_ssize_t low = part.start, high = part.stop - 1, middle
    if records[low] >> 32 == records[high] >> 32:
        if not sort_along_curve(plan.xyz, records + low, plan.spare, high + 1 - low, &plan.work):
            return 0 if plan.points and all_one_point(plan, part) else (low + high + 1) // 2
    cdef uint64_t bit = <uint64_t>1 << 61, differing = records[low] ^ records[high]
    while not differing & bit:
        bit >>= 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if records[middle] & bit else (middle + 1, high)
    return low


cdef Py_ssize_t plan_node(Plan* plan, Range whole) except -1 nogil:
    """Make the node of a range, and those below it, without their bounds. Return its number."""
    cdef Range parts[WIDTH]
    cdef Py_ssize_t node = plan.used, cut, most, child
    cdef int n = 1, i, largest
    reserve(&plan.nodes, &plan.room, node + 1, sizeof(Node))
    plan.used += 1
    parts[0] = whole
    while n < WIDTH:
        largest, most = -1, LEAF
        for i in range(n):
            if parts[i].stop - parts[i].start > most and not parts[i].single:
                largest, most = i, parts[i].stop - parts[i].start
        if largest < 0:
            break
        cut = split(plan, parts[largest])
        if cut == 0:
            parts[largest].single = True
            continue
        for i in range(n, largest, -1):
            parts[i] = parts[i - 1]
        parts[largest].stop = parts[largest + 1].start = cut
        n += 1
    plan.nodes[node].children = n
    for i in range(n):
        most, child = parts[i].stop - parts[i].start, parts[i].start
        if most > LEAF and not parts[i].single:
            most, child = 0, plan_node(plan, parts[i])
        plan.nodes[node].first[i] = child
        plan.nodes[node].count[i] = -most if parts[i].single else most
    return node


cdef Box box_of(const CTree* tree, Range part) noexcept nogil:
    cdef Box box
    cdef double least, most, radius
    cdef Py_ssize_t i
    cdef int axis
    for axis in range(3):
        least, most = INFINITY, -INFINITY
        for i in range(part.start, part.stop):
            radius = tree.radius[i] if tree.radius else 0
            least = min(least, tree.xyz[axis][i] - radius)
            most = max(most, tree.xyz[axis][i] + radius)
        box.low[axis], box.high[axis] = least, most
    return box


cdef double radius_about(const CTree* tree, const double* centre, Range part) noexcept nogil:
    cdef double most = 0, radius = 0, x = centre[0], y = centre[1], z = centre[2]
    cdef Py_ssize_t i
    for i in range(part.start, part.stop):
        most = max(
            most, (tree.xyz[0][i] - x) ** 2 + (tree.xyz[1][i] - y) ** 2 + (tree.xyz[2][i] - z) ** 2
        )
    if tree.radius:
        for i in range(part.start, part.stop):
            radius = max(radius, tree.radius[i])
    return longest_distance(tree.radii, sqrt(most)) + radius


cdef int bound_node(
    const CCall* call, CTree* tree, Node* node, Box* whole, Range* rows, Py_ssize_t* work
) except -1 nogil:
    """Fill in the bounds of the children of `node`. Set `whole` to its box, `rows` to its items."""
    cdef Box box
    cdef Range part
    cdef double centre[3]
    cdef int i, axis
    for axis in range(3):
        whole.low[axis], whole.high[axis] = INFINITY, -INFINITY
        for i in range(WIDTH):
            node.low[axis][i] = node.high[axis][i] = FAR_OFF
    node.extent = INFINITY
    for i in range(node.children):
        if node.count[i]:
            part = Range(node.first[i], node.first[i] + max(node.count[i], -node.count[i]), False)
            box = box_of(tree, part)
        else:
            bound_node(call, tree, tree.nodes + node.first[i], &box, &part, work)
        for axis in range(3):
            node.low[axis][i], node.high[axis][i] = box.low[axis], box.high[axis]
            whole.low[axis] = min(whole.low[axis], box.low[axis])
            whole.high[axis] = max(whole.high[axis], box.high[axis])
            centre[axis] = (box.low[axis] + box.high[axis]) / 2
        from_cartesian(call, centre, &node.lat[i], &node.lon[i])
        node.radius[i] = radius_about(tree, centre, part)
        node.size[i] = <uint32_t>(part.stop - part.start)
        if not node.count[i]:
            tree.nodes[node.first[i]].extent = node.radius[i]
        rows.start, rows.stop = rows.start if i else part.start, part.stop
        check_signals(work, 3 * (part.stop - part.start))
    return 0


cdef struct Listing:
    Py_ssize_t* last_lists  # for each owner, one more than the number of the last list to have it
    Py_ssize_t count, room, work


cdef int list_owners(CTree* tree, Listing* listing, Py_ssize_t node, Range* rows) except -1 nogil:
    """List the owners of each child of `node`, and of all below. Set `rows` to its items."""
    cdef const Node* parent = tree.nodes + node
    cdef Range part
    cdef Py_ssize_t i, number, count, lowest, most, owner
    cdef int child
    for child in range(parent.children):
        part.start, part.stop = parent.first[child], parent.first[child] + parent.count[child]
        if parent.count[child] == 0:
            list_owners(tree, listing, parent.first[child], &part)
        rows.start, rows.stop = rows.start if child else part.start, part.stop
        number, count, lowest = node * WIDTH + child, 0, tree.owners[part.start]
        most = max((part.stop - part.start) // ITEMS_AN_OWNER, 1)
        reserve(&tree.listed_owners, &listing.room, listing.count + most + 1, sizeof(uint32_t))
        for i in range(part.start, part.stop):
            owner = tree.owners[i]
            lowest = min(lowest, owner)
            if count <= most and listing.last_lists[owner] != number + 1:
                listing.last_lists[owner] = number + 1
                tree.listed_owners[listing.count + count] = <uint32_t>owner
                count += 1
        count = count if count <= most else 0
        tree.owner_lists[number] = OwnerList(listing.count, <uint32_t>count, <uint32_t>lowest)
        listing.count += count
        check_signals(&listing.work, 2 * (part.stop - part.start))
    return 0


cdef int make_owner_lists(CTree* tree) except -1:
    cdef Listing listing = Listing(NULL, 0, 0, 0)
    cdef Range rows
    cdef Py_ssize_t i, highest = 0
    for i in range(tree.size):
        highest = max(highest, <Py_ssize_t>tree.owners[i])
    listing.last_lists = <Py_ssize_t*>calloc(highest + 1, sizeof(Py_ssize_t))
    if listing.last_lists == NULL:
        raise MemoryError
    try:
        with nogil:
            list_owners(tree, &listing, 0, &rows)
    finally:
        free(listing.last_lists)
    return 0


cdef tuple circle_about(const CCall* call, const CTree* tree, Box box):
    cdef double centre[3]
    cdef double lat, lon
    cdef int axis
    for axis in range(3):
        centre[axis] = (box.low[axis] + box.high[axis]) / 2
    from_cartesian(call, centre, &lat, &lon)
    return lat, lon, radius_about(tree, centre, Range(0, tree.size, False))


cdef int fill_items(
    const CCall* call, CTree* tree, Plan* plan, Column radius, const int64_t* owners
) except -1 nogil:
    """Copy the items in the order of the leaves. Their xyz are quicker made anew than fetched."""
    cdef Py_ssize_t i, row
    for i in range(tree.size):
        row = row_of(plan.records[i])
        tree.items[i] = Item(item(plan.lat, row), item(plan.lon, row), row)
        if tree.radius:
            tree.radius[i] = item(radius, row)
        if owners:
            tree.owners[i] = owners[row]
        if i % PIECE == 0:
            check_signals(&plan.work, 30 * PIECE)
    return to_cartesian(
        call, Column(<char*>&tree.items.lat, sizeof(Item)),
        Column(<char*>&tree.items.lon, sizeof(Item)), tree.size, tree.xyz, &plan.work,
    )


cdef int make_plan(const CCall* call, CTree* tree, Plan* plan, Py_ssize_t n) except -1 nogil:
    cdef Py_ssize_t row
    to_cartesian(call, plan.lat, plan.lon, n, plan.xyz, &plan.work)
    for row in range(n):
        plan.records[tree.size] = row
        tree.size += not isnan(plan.xyz[0][row])
    if tree.size:
        plan_node(plan, Range(0, tree.size, False))
    return 0


@cython.final
cdef class Tree:
    """A tree of items, less those that are missing or invalid. It never changes.

    Each item has a point, and perhaps a bounding radius, in equatorial radii. Items with radii may
    have owners. `circle` is the latitude, longitude and radius of a circle that holds them all.
    """

    def __cinit__(
        self, Call call not None, const double[:] lat, const double[:] lon,
        const double[:] radius=None, const int64_t[::1] owners=None,
    ):
        cdef Py_ssize_t n = lat.shape[0]
        cdef Column radii = Column(NULL, 0)
        cdef const int64_t* owned = NULL
        cdef Plan plan
        cdef Box box
        cdef Range rows
        cdef int axis
        if n >> 32:
            raise ValueError(f"a tree holds under 2 ** 32 items, not {n}")
        self.call, self.c.radii, self.memory = call, curvature_radii(&call.c), []
        self.c.items = <Item*>self.claim(n * sizeof(Item))
        self.c.xyz[0] = <double*>self.claim(3 * n * sizeof(double))
        if radius is not None:
            radii, self.c.radius = column_of(radius), <double*>self.claim(n * sizeof(double))
        if owners is not None:
            owned, self.c.owners = &owners[0], <int64_t*>self.claim(n * sizeof(int64_t))
        for axis in range(3):
            plan.xyz[axis] = self.c.xyz[axis] = self.c.xyz[0] + axis * n
        plan.lat, plan.lon, plan.points = column_of(lat), column_of(lon), radius is None
        plan.nodes, plan.used, plan.room, plan.work = NULL, 0, 0, 0
        plan.spare = <uint64_t*>self.c.items  # the items are filled last
        plan.records = <uint64_t*>allocate(n)
        try:
            with nogil:
                make_plan(&call.c, &self.c, &plan, n)
            self.c.nodes = <Node*>self.claim(plan.used * sizeof(Node))
            with nogil:
                if self.c.size:
                    memcpy(self.c.nodes, plan.nodes, plan.used * sizeof(Node))
                    free(plan.nodes)
                    plan.nodes = NULL
                    fill_items(&call.c, &self.c, &plan, radii, owned)
                    bound_node(&call.c, &self.c, self.c.nodes, &box, &rows, &plan.work)
        finally:
            free(plan.records)
            free(plan.nodes)
        self.circle = circle_about(&call.c, &self.c, box) if self.c.size else (0.0, 0.0, INFINITY)
        if owned and self.c.size:
            self.c.owner_lists = <OwnerList*>self.claim(plan.used * WIDTH * sizeof(OwnerList))
            make_owner_lists(&self.c)

    def __dealloc__(self):
        free(self.c.listed_owners)

    def __len__(self):
        return self.c.size

    cdef void* claim(self, size_t size) except NULL:
        """Return memory that lasts as long as the tree. It is NumPy's, for the huge pages."""
        cdef Column column
        self.memory.append(new_array(size // sizeof(double) + 8, &column))
        return <void*>((<size_t>column.data + 63) & ~<size_t>63)
