cimport cython
from netbrace.kernels._bits cimport bit, lowest_bit
from netbrace.kernels._types cimport BitRows, Ints, Reals, uint64_t
from netbrace.kernels.flow cimport FlowNetwork

cdef int WORDS

@cython.final
cdef class Move:
    cdef int size
    cdef Ints u, v
    cdef Reals amount

    cdef bint touches(self, int u, int v) noexcept nogil
    cdef void push(self, int u, int v, double amount) noexcept nogil

@cython.final
cdef class CutMemory:
    cdef BitRows sides, tight
    cdef Reals spare
    cdef int newest

    @cython.locals(once=uint64_t, twice=uint64_t, thrice=uint64_t, crossed=uint64_t)
    cdef bint refutes(self, Move move) noexcept nogil
    cdef void learn(self, FlowNetwork flow, Move move, double shortfall) noexcept nogil
    @cython.locals(crossed=uint64_t)
    cdef void follow(self, Move move) noexcept nogil
    cdef void _set_spare(self, int cut, double spare) noexcept nogil
