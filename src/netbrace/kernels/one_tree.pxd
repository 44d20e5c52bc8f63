cimport cython
from netbrace.kernels._types cimport Ints, IntsIn, Reals, RealsIn
from netbrace.kernels.heap cimport Heap

@cython.final
cdef class TreeAscent:
    cdef IntsIn start, partner
    cdef RealsIn cost, scale
    cdef Ints parent, degree
    cdef Reals price, drift
    cdef Heap heap

    cpdef void run(self, int steps, double length)
    cdef void _span(self) noexcept nogil
