cimport cython

ctypedef int[::1] Counts

@cython.final
cdef class Flows:
    cdef const int[::1] start, head, reverse
    cdef const long long[::1] capacity
    cdef long long[::1] carried, visited
    cdef int[::1] is_target, arrived_by, order, loaded, is_loaded
    cdef int reached_count, loaded_count
    cdef long long visit

    cpdef long long send(self, int source, long long wanted) noexcept nogil
    cdef int _search(self, int source) noexcept nogil
    cdef void _carry(self, int arc, long long amount) noexcept nogil
    @cython.locals(found=Counts)
    cpdef to_earlier(self, const int[::1] nodes, const int[::1] wanted, int first)
