cimport cython
from netbrace.kernels._types cimport Ints, IntsIn
from netbrace.kernels.row_writer cimport IntBuffer

@cython.final
cdef class RowIndex:
    cdef IntsIn term_start, member, weight, inward, divisor, row_of
    cdef Ints site_start, site_term, found_row, found_value

    cdef int evaluate(self, int tail, int head) noexcept nogil
    cpdef entries(self, IntsIn tails, IntsIn heads)
