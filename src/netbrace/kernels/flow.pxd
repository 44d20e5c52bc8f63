cimport cython
from netbrace.kernels._types cimport Ints, Longs, Reals, int64_t

cdef int PLAIN, SOURCE, SINK
cdef double EMPTY

@cython.final
cdef class FlowNetwork:
    cdef int nodes, used_count, source_count, sink_count, cut_begin, cut_end, horizon
    cdef int64_t stamp, work
    cdef bint cut_holds_sinks, gave_up
    cdef Ints first, following, head, is_used, used, role, sources, sinks, via, queue
    cdef Longs seen
    cdef Reals capacity, residual

    cpdef void reserve(self, int pairs)
    cdef void attach(self, int pair, int tail, int head) noexcept nogil
    cdef void detach(self, int pair) noexcept nogil
    cdef void set_capacity(self, int pair, double forward, double backward) noexcept nogil
    cdef void add_source(self, int node) noexcept nogil
    cdef void add_sink(self, int node) noexcept nogil
    cdef void keep_terminals(self, int sources, int sinks) noexcept nogil
    cdef bint is_terminal(self, int node) noexcept nogil
    cdef bint is_sink(self, int node) noexcept nogil
    cdef bint in_cut(self, int node) noexcept nogil
    cdef void clear_flow(self) noexcept nogil
    cdef double push(self, double wanted, bint from_both_ends) noexcept nogil
    cdef int _meeting_arc(self, bint from_both_ends) noexcept nogil
    cdef double _augment(self, int meeting, double wanted) noexcept nogil
    cdef void _send(self, int arc, double amount) noexcept nogil
