"""Array types and small helpers that every layer uses."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from netbrace.kernels._types import Flags, Ints, Longs, Reals

__all__ = ["Flags", "Ints", "Longs", "Reals", "ints", "offsets", "ranges", "reals"]


def ints(values: ArrayLike) -> Ints:
    return np.ascontiguousarray(values, np.int32)


def reals(values: ArrayLike) -> Reals:
    return np.ascontiguousarray(values, np.float64)


def offsets(lengths: ArrayLike) -> Ints:
    """Where each of several runs starts when they are laid end to end, and where the last ends."""
    return ints(np.concatenate(([0], np.cumsum(lengths))))


def ranges(starts: Ints, lengths: Ints) -> Longs:
    """The indices of the runs [start, start + length), laid end to end."""
    laid = offsets(lengths)
    return np.repeat(starts - laid[:-1], lengths) + np.arange(laid[-1], dtype=np.int64)
