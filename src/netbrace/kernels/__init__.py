"""Compiled loops over arrays; they know nothing of files or names.

Each module is plain Python, and the .pxd file beside it gives the C types. Methods declared
`cdef` there can be called only from other kernels.
"""
