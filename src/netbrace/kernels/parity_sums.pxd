cimport cython
from netbrace.kernels._bits cimport bit, lowest_bit
from netbrace.kernels._types cimport BitRows, Ints, IntsIn, Reals, RealsIn, uint64_t
from netbrace.kernels.row_writer cimport IntBuffer

cdef double MOST_LOSS, SIZE_PENALTY

@cython.final
cdef class ParitySums:
    cdef RealsIn column_loss, row_loss
    cdef IntsIn row_size
    cdef BitRows odd_columns, summed, best
    cdef Ints is_odd, size, waiting, holding
    cdef Reals loss, best_score
    cdef int waiting_count

    cdef void _eliminate(self, int column) noexcept nogil
    @cython.locals(word=uint64_t)
    cdef void _add(self, int row, int pivot) noexcept nogil
    @cython.locals(word=uint64_t, loss=double)
    cdef void _consider(self, int row) noexcept nogil
    @cython.locals(word=uint64_t)
    cpdef search(self)
