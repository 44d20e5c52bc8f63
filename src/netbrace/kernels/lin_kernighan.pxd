cimport cython
from netbrace.kernels._bits cimport random_below
from netbrace.kernels._types cimport Ints, IntsIn, IntTable, RealsIn, uint64_t
from netbrace.kernels.costs cimport CostOracle
from netbrace.kernels.row_writer cimport IntBuffer
from netbrace.kernels.tour cimport Tour

cdef int DEPTH, END, KICK_WALK

@cython.final
cdef class LinKernighan:
    cdef readonly Tour tour
    cdef CostOracle oracle
    cdef IntsIn site, start, partner
    cdef RealsIn partner_cost
    cdef IntTable locked
    cdef readonly IntBuffer log
    cdef Ints queue, queued, corner, added
    cdef int queue_begin, queue_size, best_length
    cdef double barrier, noise, best_gain
    cdef uint64_t draws

    cpdef void settle(self, IntsIn nodes)
    @cython.locals(gain=double, total=double)
    cpdef double kick(self, int kicks)
    cpdef void take_back(self)
    @cython.locals(fits=bint, length=int, at=int)
    cpdef void replay(self, IntsIn kicks)
    cdef double _cost(self, int a, int b) noexcept nogil
    cdef int _draw(self, int limit) noexcept nogil
    cdef void _wake(self, int node) noexcept nogil
    cdef void _exchange(self, int a, int b, int c, int d) noexcept nogil
    cdef void _note(self, int a, int b, int c, int d) noexcept nogil
    cdef void _undo(self, int length) noexcept nogil
    cdef double _descend(self) noexcept nogil
    cdef double _improve(self, int t1, bint forward) noexcept nogil
    cdef bint _was_added(self, int a, int b, int depth) noexcept nogil
    @cython.locals(forward=bint, choice=int, t3=int, t4=int)
    cdef void _chain(self, int t1, int t2, double gain, int depth) noexcept nogil
    @cython.locals(forward=bint, b3=int, b5=int, b6=int)
    cdef void _move_segment(self, int t1, int t2) noexcept nogil
    @cython.locals(forward=bint)
    cdef void _splice(self, int t1, int t2, int t3, int t5, int t6) noexcept nogil
    cdef double _double_bridge(self, int origin) noexcept nogil
