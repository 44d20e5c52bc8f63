cimport cython
from libc.math cimport log
from netbrace.kernels._bits cimport random_below, random_fraction
from netbrace.kernels._types cimport Ints, IntsIn, Reals, RealsIn, uint64_t
from netbrace.kernels.costs cimport CostOracle
from netbrace.kernels.cut_memory cimport CutMemory, Move
from netbrace.kernels.exchange cimport ExchangeTest
from netbrace.kernels.multigraph cimport Multigraph

cdef int MOST_REMOVALS, MEMORY_SITES

@cython.final
cdef class Annealer:
    cdef CostOracle oracle
    cdef ExchangeTest test
    cdef Multigraph graph
    cdef CutMemory memory
    cdef Move move
    cdef IntsIn start, partner, floor, ceiling
    cdef RealsIn cost, scale
    cdef Ints best_u, best_v
    cdef Reals best_count
    cdef int movable, max_parallel, best_size, origin
    cdef uint64_t draws
    cdef bint remembers, keeps_best
    cdef double penalty, unit, allowance, change
    cdef readonly double energy, best_energy
    cdef readonly int moves

    cpdef void run(self, IntsIn origins, int walks, double hot, double cold, int most_moves)
    cdef int _draw(self, int limit) noexcept nogil
    cdef void _walk(self) noexcept nogil
    cdef int _remove_at(self, int site) noexcept nogil
    cdef int _add_at(self, int site, double budget) noexcept nogil
    cdef bint _has_room(self, int u, int v) noexcept nogil
    cdef bint _close(self, int site, double at_origin) noexcept nogil
    cdef double _fine(self, int site, double links) noexcept nogil
    cdef double _fines(self, double at_origin, int end, double at_end) noexcept nogil
    cdef bint _try(self, double change) noexcept nogil
    cdef void _save_best(self) noexcept nogil
