cimport cython
from netbrace.kernels._bits cimport scramble
from netbrace.kernels._types cimport Ints, Reals, uint64_t
from netbrace.kernels.contraction cimport Contraction
from netbrace.kernels.row_writer cimport RowWriter

cdef int SLOTS_PER_PART

@cython.final
cdef class PartSet:
    cdef Contraction graph
    cdef int size, frontier_size, need_sum, top, stamp
    cdef double cut, surplus
    cdef Ints chosen, frontier, chosen_in, met_in, anchor
    cdef Reals attachment, strongest
    cdef uint64_t[::1] written

    cdef void restart(self) noexcept nogil
    cdef void add(self, int part) noexcept nogil
    cdef bint holds(self, int part) noexcept nogil
    cdef int top_outside(self) noexcept nogil
    @cython.locals(demand=int)
    cdef int demand(self) noexcept nogil
    @cython.locals(key=uint64_t)
    cdef bint is_new(self, int size, int kind) noexcept nogil
    cdef void write_members(self, RowWriter out, int part) noexcept nogil
