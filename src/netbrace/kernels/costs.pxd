cimport cython
from libc.math cimport acos, asin, ceil, cos, fabs, floor, sqrt
from netbrace.kernels._types cimport IntsIn, Reals, RealsIn, TableIn

cdef double inf, EARTH_RADIUS_KM, TSPLIB_RADIUS_KM
cdef int NONE, MATRIX, EUCLIDEAN, SPHERE, ROUNDED, CEILING, PSEUDO_EUCLIDEAN, GEO, MANHATTAN, MAXIMUM

@cython.final
cdef class CostOracle:
    cdef int size, metric
    cdef TableIn points
    cdef bint listed_only
    cdef IntsIn listed_start, listed_site
    cdef RealsIn listed_length, port_cost
    cdef double fixed_cost, unit_cost, max_length

    @cython.locals(square=double)
    cpdef double distance(self, int u, int v) noexcept nogil
    cpdef double cost(self, int u, int v) noexcept nogil
    cdef double least_cost(self, double straight) noexcept nogil
    cdef int partner_count(self, int u) noexcept nogil
    cdef int partner(self, int u, int index) noexcept nogil
    cdef int _find(self, int u, int v) noexcept nogil
    cdef double _geo(self, int u, int v) noexcept nogil
    cdef double _grid_distance(self, int u, int v) noexcept nogil
    @cython.locals(result=Reals)
    cpdef distances(self, IntsIn u, IntsIn v)
    @cython.locals(result=Reals)
    cpdef costs(self, IntsIn u, IntsIn v)
