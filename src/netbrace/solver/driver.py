"""Run tasks on worker threads, giving time to whichever is gaining."""

from __future__ import annotations

import math
import threading
import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from netbrace.model.clock import OutOfTime
from netbrace.relaxation.simplex import NumericalTrouble
from netbrace.solver.board import Board, Progress

WORKER_NAME = "netbrace"
TICK = 0.1  # seconds between progress reports
GRACE = 1.0  # seconds to wait for a worker after the end; a solver call may be slow to return
MEMORY = 1.0  # seconds of a task's own time over which its gains fade
MERIT = 2.0  # the share that is dealt out by gain, beside each task's own


class Task(ABC):
    """Work in short steps. A `shared` task can take steps on several threads at once.

    A task with `own_threads` only waits for work elsewhere, and takes no time from the others.
    """

    own_threads = 0
    share = 1.0
    shared = False
    finished = False

    @property
    def ready(self) -> bool:
        return True

    @abstractmethod
    def step(self) -> float:
        """Do some work and return by how much it narrowed the gap."""

    def close(self) -> None:  # noqa: B027 - most tasks have nothing to close
        """Called once, when no step is running."""


class Account:
    """What a task has gained lately, and the time it has had for its share."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.running = 0
        self.gain = self.seconds = self.used = 0.0

    @property
    def rate(self) -> float:
        return self.gain / self.seconds if self.seconds and not self.task.finished else 0.0

    @property
    def available(self) -> bool:
        return not self.task.finished and self.task.ready and (self.task.shared or not self.running)


class Driver:
    """With `max_steps`, a step counts as one tick whatever it took, so that runs repeat."""

    def __init__(self, board: Board, tasks: Sequence[Task], max_steps: int | None) -> None:
        self.board, self.accounts = board, [Account(task) for task in tasks]
        self._steps_left = max_steps or math.inf
        self._clock = 0.0
        self._changed = threading.Condition()
        self._faults: list[str] = []

    def run(self, workers: int, progress: Callable[[Progress], object] | None) -> None:
        """Return when the board has stopped. Ctrl-C stops it too."""
        crews = [[each for each in self.accounts if not each.task.own_threads]] * workers
        crews += [[each] for each in self.accounts for _ in range(each.task.own_threads)]
        threads = [
            threading.Thread(target=self._work, args=[crew], name=WORKER_NAME) for crew in crews
        ]
        try:
            for thread in threads:
                thread.start()
            while not self.board.wait(TICK):
                if progress:
                    progress(self.board.progress())
        except KeyboardInterrupt:
            self.board.stop("interrupted")
        finally:
            self.board.stop()
            self._wind_down(threads)
        for fault in self._faults:
            warnings.warn(f"an engine failed and was left out ({fault})", RuntimeWarning, 2)
        if progress:
            progress(self.board.progress())

    def _wind_down(self, threads: list[threading.Thread]) -> None:
        with self._changed:
            self._changed.notify_all()
        end = time.monotonic() + GRACE
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join(max(0, end - time.monotonic()))
        for account in self.accounts:
            if account.task.shared or not account.running:
                account.task.close()

    def _work(self, accounts: list[Account]) -> None:
        while account := self._next(accounts):
            started, gain = time.monotonic(), 0.0
            try:
                gain = account.task.step()
            except OutOfTime:
                pass
            except NumericalTrouble:
                account.task.finished = not account.task.shared
            except Exception as error:  # the other engines go on, and what is found is kept
                account.task.finished = True
                self._faults.append(f"{type(account.task).__name__}: {error!r}")
            timed = self._steps_left == math.inf
            self._settle(account, gain, time.monotonic() - started if timed else TICK)

    def _next(self, accounts: list[Account]) -> Account | None:
        with self._changed:
            while not self.board.deadline.passed:
                available = [
                    each for each in accounts if each.available and not self.board.infeasible
                ]
                if available and self._steps_left > 0:
                    account = min(available, key=lambda each: each.used)
                    # A task that waited does not get its lost time back all at once.
                    self._clock = account.used = max(account.used, self._clock - MEMORY)
                    account.running += 1
                    self._steps_left -= 1
                    return account
                waiting = any(each.available for each in self.accounts)
                if not any(each.running for each in self.accounts) and (
                    not waiting or self._steps_left <= 0
                ):
                    self.board.stop("max_iterations" if waiting else "finished")
                else:
                    self._changed.wait(TICK)
            return None

    def _settle(self, account: Account, gain: float, seconds: float) -> None:
        with self._changed:
            fade = math.exp(-seconds / MEMORY)
            account.gain = account.gain * fade + gain
            account.seconds = account.seconds * fade + seconds
            total = sum(each.rate for each in self.accounts)
            merit = MERIT * account.rate / total if total else 0
            account.used += seconds / (account.task.share + merit)
            account.running -= 1
            self._changed.notify_all()
