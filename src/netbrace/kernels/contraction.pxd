cimport cython
from netbrace.kernels._bits cimport scramble
from netbrace.kernels._types cimport Ints, IntsIn, Reals, RealsIn, uint64_t

cdef double SHRINK, STALL

@cython.final
cdef class Contraction:
    cdef readonly int count
    cdef IntsIn tail, head, level, floor, ranked, demand_start, demand_site, link_start, link_site
    cdef RealsIn demand_need, link_value
    cdef Ints part, member_start, member, start, neighbour, need, top, merged_into, place
    cdef Reals weight, cut
    cdef uint64_t[::1] label

    cdef bint shrink(self, double slack_step) noexcept nogil
    cdef int _match(self, double slack) noexcept nogil
    cdef double _weight_between(self, int a, int b) noexcept nogil
    cdef void _renumber(self) noexcept nogil
    cdef void _gather(self, int part) noexcept nogil
    cdef int top_outside(self, int a, int b) noexcept nogil
