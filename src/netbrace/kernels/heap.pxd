cimport cython
from netbrace.kernels._types cimport Ints, Reals

@cython.final
cdef class Heap:
    cdef int count
    cdef Ints item, place
    cdef Reals key

    cdef void lower(self, int item, double key) noexcept nogil
    @cython.locals(place=int, child=int)
    cdef int pop(self) noexcept nogil
    cdef void clear(self) noexcept nogil
    cdef void _put(self, int item, int place) noexcept nogil
