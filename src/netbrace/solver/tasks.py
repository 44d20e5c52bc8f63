"""The engines as tasks for the driver."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator

import numpy as np

from netbrace.approx.algorithm import approximate
from netbrace.exact.prover import Prover
from netbrace.graph.neighbours import likely_pairs
from netbrace.graph.regions import Region, RegionCutter
from netbrace.model.arrays import Longs
from netbrace.model.clock import Deadline
from netbrace.model.pairs import Pairs
from netbrace.relaxation.master import Infeasible, Master, Snapshot
from netbrace.relaxation.rounding import dive
from netbrace.search.construct import ShortCut, connect, fit_degrees
from netbrace.search.guided import follow
from netbrace.search.working import WorkingDesign
from netbrace.solver.board import Board
from netbrace.solver.cluster import HERE, Place
from netbrace.solver.driver import Task
from netbrace.solver.obstacles import port_remedy
from netbrace.solver.shortage import Shortage, site_shortage
from netbrace.solver.structure import without_dominated_designs

GUIDED_CENTRES = 0.7
BRANCHING_SITES = 200  # on more sites branching seldom ends, so it gets less of the time
DIVE_EXCESS = 0.003  # a dive this far above the best design is rounded as it is
SITES_PER_PUBLICATION = 2000  # verifying takes time in the size, so large designs go out in batches


class Run:
    """What the tasks of one run share."""

    def __init__(self, board: Board, seed: int) -> None:
        self.board, self.instance, self.deadline = board, board.instance, board.deadline
        self.likely: Longs | None = None
        self.guide: Snapshot | None = None
        self._seeds = np.random.SeedSequence(seed)
        self._lock = threading.Lock()

    def rng(self) -> np.random.Generator:
        with self._lock:
            return np.random.default_rng(self._seeds.spawn(1)[0])


class FirstDesign(Task):
    """Finds the likely pairs, then tries quick constructions until there is a design.

    A rival, which builds better ones, gets the first try.
    """

    share = 0.2

    def __init__(self, run: Run, start: Pairs, build: bool, has_rival: bool = False) -> None:
        self.has_rival = has_rival
        self.run, self.start, self.build = run, start, build

    @property
    def ready(self) -> bool:
        return self.run.likely is None or self.run.board.design is None

    def step(self) -> float:
        run, rng = self.run, self.run.rng()
        keys = likely_pairs(run.instance, run.deadline) if run.likely is None else run.likely
        if shortage := site_shortage(run.instance, keys, run.deadline):
            return self._report(shortage)
        try:
            design, keys = connect(run.instance, self.start, keys, rng, run.deadline)
        except ShortCut as cut:
            return self._report(Shortage(run.instance, cut.near, cut.far, cut.need))
        is_first, run.likely = run.likely is None, keys
        if (
            self.build
            and not (is_first and self.has_rival)
            and (fitted := fit_degrees(run.instance, design, keys, rng, run.deadline)) is not None
        ):
            run.board.offer(fitted)
        self.finished = not self.build
        self.start = self.start if is_first and self.has_rival else Pairs.empty()
        return 0.0

    def _report(self, shortage: Shortage) -> float:
        board = self.run.board
        reason = "The links that can be built cannot meet the demands."
        board.prove_infeasible(reason, lambda: shortage.explain(board.names, board.deadline))
        return 0.0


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


class Workbench:
    """The working design of the region tasks, kept in step with the board."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._cutter: RegionCutter | None = None
        self._working: WorkingDesign | None = None
        self._unpublished = 0
        self._lock = threading.Lock()

    def current(self) -> WorkingDesign:
        run, board = self.run, self.run.board
        with self._lock:
            assert run.likely is not None
            assert board.design is not None
            self._cutter = self._cutter or RegionCutter(run.instance, run.likely)
            if self._working is None or board.cost < self._working.cost * (1 - 1e-9):
                self._working = WorkingDesign(self._cutter, board.design, run.rng())
            return self._working

    def centre(self, rng: np.random.Generator) -> int:
        """A random site, more likely one at a dear link on which design and LP disagree."""
        instance, guide, design = self.run.instance, self.run.guide, self.run.board.design
        if guide is not None and design is not None and rng.random() < GUIDED_CENTRES:
            doubt = design + instance.existing - guide.support
            weight = np.cumsum(
                np.maximum(doubt.values, 0) ** 2
                * np.nan_to_num(instance.costs(doubt.keys), posinf=0)
            )
            if len(weight) and weight[-1] > 0:
                return int(doubt.u[np.searchsorted(weight, rng.uniform(0, weight[-1]))])
        return int(rng.integers(instance.size))

    def improve(self, change: Pairs) -> float:
        saving = self.current().improve(change)
        self._unpublished += saving > 0
        if self._unpublished * SITES_PER_PUBLICATION >= self.run.instance.size:
            self.publish()
        return saving

    def cross(self, design: Pairs) -> float:
        """Combine another valid design with the working one."""
        self.publish()
        if self.run.board.design is None or self.run.likely is None:
            self.run.board.offer(design)
            return 0.0
        return self.improve(design - self.current().design())

    def publish(self) -> None:
        if self._unpublished and self._working:
            self._unpublished = 0
            self.run.board.offer(self._working.design())


class Regions(Task):
    """Improves one random region a step, by `solver`, with a size from the range `sizes`."""

    shared = True

    def __init__(
        self,
        bench: Workbench,
        solver: Callable[[Region, int, Deadline], Pairs],
        sizes: tuple[int, int],
        share: float,
        place: Place = HERE,
    ) -> None:
        self.place, self.own_threads = place, place.slots
        self.bench, self.solver, self.sizes, self.share = bench, solver, sizes, share

    @property
    def ready(self) -> bool:
        return self.bench.run.board.design is not None and self.bench.run.likely is not None

    def step(self) -> float:
        run, rng = self.bench.run, self.bench.run.rng()
        sites = round(math.exp(rng.uniform(*np.log(self.sizes))))
        region = self.bench.current().region(self.bench.centre(rng), sites, rng)
        design = self.place.run(
            run.deadline, self.solver, region, int(rng.integers(2**62)), run.deadline
        )
        return self.bench.improve(region.change_to(design))

    def close(self) -> None:
        self.bench.publish()


class Guided(Task):
    """Makes designs from the LP's latest solution, at once or after a dive."""

    share = 0.15

    def __init__(self, bench: Workbench, dives: bool) -> None:
        self.bench, self.dives = bench, dives
        self._steps = self._run(bench.run)

    @property
    def ready(self) -> bool:
        return self.bench.run.guide is not None

    def step(self) -> float:
        return next(self._steps)

    def _run(self, run: Run) -> Iterator[float]:
        while guide := run.guide:
            rng, support = run.rng(), guide.support
            if self.dives:
                master = Master.resume(guide, rng, run.deadline)
                for support in dive(master):  # noqa: B007 - the last one is used
                    if master.value > run.board.cost * (1 + DIVE_EXCESS):
                        break
                    yield 0.0
            design = follow(run.instance, support, guide.core(), rng, run.deadline)
            yield 0.0 if design is None else self.bench.cross(design)
