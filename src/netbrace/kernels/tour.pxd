cimport cython
from netbrace.kernels._types cimport Ints, int64_t

@cython.final
cdef class Tour:
    cdef int size, count, run_length
    cdef Ints node_at, place, run_of, low, high, flipped, rank, run_at, scratch

    cdef int step(self, int node, bint forward) noexcept nogil
    cdef int64_t position(self, int node) noexcept nogil
    cdef bint between(self, int a, int b, int c) noexcept nogil
    @cython.locals(forward=bint)
    cdef bint can_exchange(self, int a, int b, int c, int d) noexcept nogil
    cdef void exchange(self, int a, int b, int c, int d) noexcept nogil
    cdef void _reverse(self, int first, int last) noexcept nogil
    cdef void _reverse_places(self, int i, int j) noexcept nogil
    cdef void _reverse_runs(self, int first, int length) noexcept nogil
    @cython.locals(takes_upper=bint)
    cdef void _start_run_at(self, int node) noexcept nogil
    cdef void _lay_out(self) noexcept nogil
    cdef void _read_order(self) noexcept nogil
