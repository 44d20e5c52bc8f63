cimport cython
from netbrace.kernels._types cimport Ints, IntsIn, IntTable, Reals
from netbrace.kernels.costs cimport CostOracle

@cython.final
cdef class Shortlist:
    cdef int width, count
    cdef double bar
    cdef Ints site
    cdef Reals value

    cdef void reset(self, double bar) noexcept nogil
    cdef void offer(self, int site, double value) noexcept nogil

@cython.locals(table=IntTable, no_bar=double)
cpdef cheapest_partners(CostOracle oracle, IntsIn sites, IntsIn group, int width)
