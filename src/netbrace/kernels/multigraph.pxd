cimport cython
from netbrace.kernels._types cimport Ints, IntsIn, Reals, RealsIn
from netbrace.kernels.flow cimport FlowNetwork

@cython.final
cdef class Multigraph:
    cdef readonly int size
    cdef int exit_offset, width, slots, spare_count
    cdef FlowNetwork flow
    cdef Ints spare, span
    cdef Reals degree, fixed

    cdef void _grow(self, int slots)
    cdef int first_arc(self, int site) noexcept nogil
    cdef int next_arc(self, int arc) noexcept nogil
    cdef int slot_of(self, int arc) noexcept nogil
    cdef int arc_between(self, int u, int v) noexcept nogil
    cpdef double count(self, int u, int v) noexcept nogil
    cdef double loose(self, int arc) noexcept nogil
    cpdef double removable(self, int u, int v) noexcept nogil
    cpdef void add(self, int u, int v, double amount) noexcept nogil
    cpdef void add_all(self, IntsIn u, IntsIn v, RealsIn amount, bint fixed)
    cpdef double paths(self, int u, int v, double wanted) noexcept nogil
    @cython.locals(near=Ints, far=Ints, count=Reals)
    cpdef links_at(self, IntsIn sites)
