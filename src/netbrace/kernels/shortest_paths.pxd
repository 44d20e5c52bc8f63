cimport cython
from netbrace.kernels._types cimport Ints, IntsIn, Reals, RealsIn
from netbrace.kernels.heap cimport Heap

@cython.final
cdef class ShortestPaths:
    cdef IntsIn start, head
    cdef RealsIn length
    cdef Ints before, via
    cdef Reals distance
    cdef Heap heap

    cpdef distances(self, IntsIn sources, RealsIn length)
    @cython.locals(tree=Ints)
    cpdef steiner_tree(self, int root, IntsIn is_terminal, RealsIn length)
    cdef void _begin(self, IntsIn sources, RealsIn length)
    cdef void _scan(self, int site) noexcept nogil
