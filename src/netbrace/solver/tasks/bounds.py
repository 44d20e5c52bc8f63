"""The tasks that prove something about the cost."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from netbrace.approx.algorithm import approximate
from netbrace.exact.large_bounds import large_bounds
from netbrace.exact.prover import Prover
from netbrace.relaxation.master import Infeasible
from netbrace.solver.driver import Task
from netbrace.solver.obstacles import port_remedy
from netbrace.solver.structure import without_dominated_designs
from netbrace.solver.tasks.run import Run

BRANCHING_SITES = 200  # on more sites branching seldom ends, so it gets less of the time


class Approximation(Task):
    """The paper's algorithm, once. It earns the guarantee."""

    def __init__(self, run: Run, wanted: Callable[[], bool] = lambda: True) -> None:
        self.run, self.wanted = run, wanted

    @property
    def ready(self) -> bool:
        return self.run.likely is not None and self.wanted()

    def step(self) -> float:
        run, board = self.run, self.run.board
        self.finished = True
        assert run.likely is not None
        result = approximate(run.instance, run.likely, run.deadline, board.raise_bound)
        if result.design is not None:
            board.guarantee = result.guarantee
            board.offer(result.design)
        return 0.0


class Proof(Task):
    """The LP and branch and cut."""

    def __init__(self, run: Run) -> None:
        self.run, self.steps = run, 0
        self._prover: Prover | None = None

    @property
    def ready(self) -> bool:
        return self.run.likely is not None

    def step(self) -> float:
        run, board = self.run, self.run.board
        likely = run.likely
        assert likely is not None
        if self._prover is None:
            instance = without_dominated_designs(run.instance)
            self._prover = Prover(instance, likely, board, run.rng(), run.deadline, hopeful=True)
        before = board.bound
        try:
            self._prover.step()
        except Infeasible:
            # The first step showed that building every link would do, but for the ports.
            reason = "The port limits admit no design."
            board.prove_infeasible(
                reason,
                lambda: f"{reason} {port_remedy(run.instance, likely, board.names, run.deadline)}",
            )
        run.guide = self._prover.guide
        if self._prover.tree_steps:
            self.share = min(1.0, BRANCHING_SITES / run.instance.size)
        self.finished, self.steps = self._prover.finished, self.steps + 1
        return board.bound - before if before else 0.0

    def close(self) -> None:
        if self._prover:
            self._prover.close()


class LargeBounds(Task):
    """Bounds that need no LP."""

    share = 0.6

    def __init__(self, run: Run) -> None:
        self.run = run
        self._bounds: Iterator[float] | None = None

    @property
    def ready(self) -> bool:
        return self.run.likely is not None

    def step(self) -> float:
        run, before = self.run, self.run.board.bound
        assert run.likely is not None
        self._bounds = self._bounds or large_bounds(run.instance, run.likely, run.deadline)
        bound = next(self._bounds, None)
        self.finished = bound is None
        run.board.raise_bound(bound or 0.0)
        return run.board.bound - before if before else 0.0
