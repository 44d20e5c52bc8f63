"""What the tasks of one run share."""

from __future__ import annotations

import threading

import numpy as np

from netbrace.model.arrays import Longs
from netbrace.relaxation.master import Snapshot
from netbrace.solver.board import Board


class Run:
    """`likely` are the pairs worth trying, and `guide` is the LP's latest solution, once known."""

    def __init__(self, board: Board, seed: int) -> None:
        self.board, self.instance, self.deadline = board, board.instance, board.deadline
        self.likely: Longs | None = None
        self.guide: Snapshot | None = None
        self._seeds = np.random.SeedSequence(seed)
        self._lock = threading.Lock()

    def rng(self) -> np.random.Generator:
        with self._lock:
            return np.random.default_rng(self._seeds.spawn(1)[0])
