cimport cython
from netbrace.kernels._types cimport Ints

@cython.final
cdef class IntBuffer:
    cdef Ints data
    cdef int count

    cdef void append(self, int value) noexcept nogil

@cython.final
cdef class RowWriter:
    cdef IntBuffer row_start, term_start, member, weight, inward, divisor, rounded
    cdef double[::1] lower
    cdef int rows

    cdef void add_member(self, int site) noexcept nogil
    cdef void end_term(self, int weight, bint inward) noexcept nogil
    cdef void end_row(self, int divisor, double lower, bint rounded) noexcept nogil
