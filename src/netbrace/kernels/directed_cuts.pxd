cimport cython
from netbrace.kernels._types cimport Ints, IntsIn
from netbrace.kernels.flow cimport FlowNetwork
from netbrace.kernels.row_writer cimport RowWriter

cdef int NESTED_CUTS

@cython.final
cdef class DirectedCuts:
    cdef FlowNetwork flow
    cdef Ints lifted
    cdef int lifted_count

    cpdef void write(self, IntsIn ranked, IntsIn need, bint outward, RowWriter out, double tolerance)
    cdef void _write_row(self, int need, bint outward, RowWriter out) noexcept nogil
    cdef void _lift_cut(self, double amount) noexcept nogil
