cimport cython
from netbrace.kernels._types cimport IntsIn
from netbrace.kernels.contraction cimport Contraction
from netbrace.kernels.part_set cimport PartSet
from netbrace.kernels.row_writer cimport RowWriter

cdef int ODD_SET_PARTS, TREE_PARTS, ODD_SET, TREE, CUT
cdef double VIOLATED, NEARLY_TIGHT

@cython.final
cdef class OddRows:
    cdef Contraction graph
    cdef PartSet parts
    cdef readonly RowWriter violated, tight

    cpdef void search(self, IntsIn odd_levels, double slack_step)
    cdef void _grow_odd_set(self, int seed) noexcept nogil
    @cython.locals(excess=double)
    cdef void _grow_tree(self, int seed, int level) noexcept nogil
    cdef void _note_tight(self, int part) noexcept nogil
    cdef void _write_odd_set(self, RowWriter out, int size, int total) noexcept nogil
    @cython.locals(weight=int)
    cdef void _write_tree(self, int size, int level) noexcept nogil
