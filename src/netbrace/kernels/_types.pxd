from libc.stdint cimport int64_t, uint64_t

ctypedef int[::1] Ints
ctypedef int64_t[::1] Longs
ctypedef double[::1] Reals
ctypedef int[:, ::1] IntTable
ctypedef double[:, ::1] RealTable
ctypedef uint64_t[:, ::1] BitRows

# Inputs are declared const, or read-only arrays would be refused.
ctypedef const int[::1] IntsIn
ctypedef const int64_t[::1] LongsIn
ctypedef const double[::1] RealsIn
ctypedef const double[:, ::1] TableIn
