"""When to stop."""

from __future__ import annotations

import math
import time


class OutOfTime(Exception):
    """Raised through an engine when its deadline has passed or the run was stopped."""


class Deadline:
    """A time limit that any thread can also bring forward to now."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.started = time.monotonic()
        self._end = self.started + seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self._end

    def expire(self) -> None:
        self._end = -math.inf

    def check(self) -> None:
        if self.passed:
            raise OutOfTime
