cimport cython
from netbrace.kernels._types cimport Ints, IntsIn
from netbrace.kernels.multigraph cimport Multigraph

@cython.locals(sites=Ints)
cpdef surroundings(Multigraph graph, IntsIn centre, Ints place, int most)

@cython.final
cdef class Shrinker:
    cdef Multigraph graph
    cdef Ints level, pinned, merged_into
    cdef int kept, top

    cpdef labels(self, bint absorb)
    cdef int _absorber(self, int site) noexcept nogil
    cdef int _twin(self, int site) noexcept nogil
    cdef int _merge(self, int u, int v) noexcept nogil
