cimport cython
from netbrace.kernels._types cimport Ints, IntsIn, Reals
from netbrace.kernels.heap cimport Heap
from netbrace.kernels.row_writer cimport RowWriter

cdef int MOST_MEMBERS, MOST_WORK

@cython.final
cdef class DualAscent:
    cdef IntsIn start, tail
    cdef Ints members, met_in, active, entering
    cdef readonly Reals slack
    cdef Reals duals
    cdef Heap heap
    cdef int search, work, member_count, entering_count
    cdef readonly RowWriter out

    cpdef run(self, int root, IntsIn terminals)
    cdef bint _gather(self, int terminal) noexcept nogil
    cdef void _raise(self) noexcept nogil
