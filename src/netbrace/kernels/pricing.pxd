cimport cython
from netbrace.kernels._types cimport Ints, IntsIn, IntTable, Reals, RealsIn, RealTable
from netbrace.kernels.costs cimport CostOracle
from netbrace.kernels.neighbours cimport Shortlist
from netbrace.kernels.row_index cimport RowIndex

cdef double inf

@cython.final
cdef class Pricer:
    cdef CostOracle oracle
    cdef RowIndex index
    cdef RealsIn dual, term_price, site_price
    cdef IntsIn known_start, known_site, group
    cdef Reals shared
    cdef Ints known_to
    cdef bint directed
    cdef readonly double deficit, least_omitted

    @cython.locals(site=IntTable, reduced=RealTable)
    cpdef scan(self, int begin, int end, double cost_weight, double threshold, int width)
    cdef void _scan_site(self, int u, double cost_weight, double threshold, Shortlist best) noexcept nogil
    cdef void _share(self, int u, double sign) noexcept nogil
    cdef double _load(self, int tail, int head) noexcept nogil
