cimport cython
from libc.math cimport sqrt
from netbrace.kernels._types cimport Ints, IntsIn, IntTable, Reals, RealsIn, RealTable, TableIn
from netbrace.kernels.costs cimport CostOracle
from netbrace.kernels.neighbours cimport Shortlist

cdef int LEAF, EMPTY, MIXED

@cython.final
cdef class KdTree:
    cdef CostOracle oracle
    cdef TableIn points
    cdef RealTable low, high
    cdef Ints order, owner
    cdef IntsIn group
    cdef RealsIn price
    cdef Reals least

    @cython.locals(table=IntTable)
    cpdef cheapest_partners(self, IntsIn sites, IntsIn group, RealsIn price, int width)
    cdef void _summarise(self, int node, int begin, int end) noexcept nogil
    @cython.locals(square=double)
    cdef double _bound(self, int u, int node) noexcept nogil
    cdef void _search(self, int u, int node, int begin, int end, Shortlist best) noexcept nogil
