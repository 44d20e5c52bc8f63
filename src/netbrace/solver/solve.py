"""`netbrace.solve`: from a problem to a verified design."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Literal

from netbrace.exact.region import solve_region
from netbrace.graph.regions import Region
from netbrace.model.clock import Deadline
from netbrace.model.design import Design
from netbrace.model.errors import bad
from netbrace.model.pairs import Pairs
from netbrace.model.problem import Problem
from netbrace.model.proposal import Proposal, as_proposal
from netbrace.search.reheat import reheat
from netbrace.solver import tasks
from netbrace.solver.board import Board, Progress
from netbrace.solver.cluster import HERE, Place, connected
from netbrace.solver.driver import Driver, Task
from netbrace.solver.obstacles import port_obstacle
from netbrace.solver.settings import DEFAULT_TIME_LIMIT, Settings
from netbrace.solver.special import special_tasks
from netbrace.solver.structure import as_ring
from netbrace.verify.rules import violations

REHEAT_SITES = (40, 300)
EXACT_SITES = (15, 60)
REMOTE_SITES = (30, 300)  # smaller ones are not worth the journey
GUARANTEE_SITES = 500  # up to here the paper's algorithm costs a fraction of a second
TREE_GUARANTEE_SITES = 60  # with demands of 0 and 1 its undirected LP converges slowly
LP_SITES = 15_000  # pricing is quadratic
UNKNOWN_REASONS = {
    "time_limit": "The time ran out before a design was found. Raise the time limit.",
    "max_iterations": "The iterations ran out before a design was found. Allow more.",
    "interrupted": "The run was interrupted before a design was found.",
    "finished": "The method got stuck, which does not prove that no design exists.",
}


def solve(
    problem: Problem,
    *,
    method: Literal["auto", "approx"] = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    max_iterations: int | None = None,
    start: Design | Iterable[Any] | None = None,
    progress: Callable[[Progress], object] | None = None,
    scheduler: Any = None,
) -> Design:
    """Design the cheapest network that can be found within the limits, and bound its cost.

    The run ends when the proven gap is at most `gap` percent, after `time_limit` seconds or
    `max_iterations` steps, or on Ctrl-C; each gives the best design so far. `start` is a design or
    a list of links to begin from, and is repaired if it is not valid. `progress` is called on the
    calling thread about ten times a second. With `threads=1` and `max_iterations`, the same `seed`
    gives the same design. `scheduler`, the address of a Dask scheduler, a Dask `Client` or any
    `concurrent.futures.Executor`, gets regions of the network to improve.
    """
    settings = Settings(method, time_limit, gap, seed, threads, max_iterations)
    proposal = None if start is None else as_proposal(start)
    deadline = Deadline(time_limit)
    with connected(scheduler) as place:
        return run(problem, settings, deadline, proposal, progress, place)


def run(
    problem: Problem,
    settings: Settings,
    deadline: Deadline,
    start: Proposal | None,
    progress: Callable[[Progress], object] | None,
    place: Place = HERE,
) -> Design:
    if place.slots and settings.method == "approx":
        raise bad("", "method is approx, which cannot use a scheduler", "Leave one of the two out.")
    if start is not None and settings.method == "approx":
        raise bad("", "method is approx, which cannot use a start", "Leave one of the two out.")
    board = Board(problem._instance, problem.sites, deadline, settings.gap)
    links = _usable_links(problem, start) if start else Pairs.empty()
    if reason := port_obstacle(problem._instance, problem.sites):
        board.prove_infeasible(reason)
    else:
        if not any(violations(problem._instance, links, problem.sites)):
            board.offer(links)
        plan = _plan(
            tasks.Run(board, settings.seed if settings.method == "auto" else 0),
            settings,
            links,
            place,
        )
        Driver(board, plan, settings.max_iterations).run(settings.workers, progress)
    return _design(problem, board, settings)


def _usable_links(problem: Problem, start: Proposal) -> Pairs:
    links = start.new_links(problem)
    room = problem._instance.room(links.keys)
    return Pairs(links.keys, links.values.clip(max=room)).where(room > 0)


def _plan(run: tasks.Run, settings: Settings, start: Pairs, place: Place) -> list[Task]:
    if settings.method == "approx":
        return [tasks.FirstDesign(run, start, build=False), tasks.Approximation(run)]
    bench, proof = tasks.Workbench(run), tasks.Proof(run)

    quick = GUARANTEE_SITES if run.instance.top_demand.min() > 1 else TREE_GUARANTEE_SITES

    def worth_a_guarantee() -> bool:
        return proof.steps > 0 and (run.instance.size <= quick or run.board.design is None)

    return [
        tasks.FirstDesign(
            run,
            start,
            build=True,
            has_rival=run.instance.size > GUARANTEE_SITES and as_ring(run.instance) is not None,
        ),
        *special_tasks(run, bench),
        *[proof] * (run.instance.size <= LP_SITES),
        tasks.Approximation(run, worth_a_guarantee),
        tasks.Guided(bench, dives=False),
        tasks.Guided(bench, dives=True),
        tasks.Regions(bench, reheat, REHEAT_SITES, share=0.2),
        tasks.Regions(bench, solve_region, EXACT_SITES, share=0.4),
        *[tasks.Regions(bench, _either, REMOTE_SITES, 1, place)] * bool(place.slots),
    ]


def _either(region: Region, seed: int, deadline: Deadline) -> Pairs:
    return (solve_region if len(region.sites) <= EXACT_SITES[1] else reheat)(region, seed, deadline)


def _design(problem: Problem, board: Board, settings: Settings) -> Design:
    with board.lock:  # a worker that was slow to stop may still report
        state, links, stop = board.progress(), board.design, board.stop_reason or "finished"
        status = "optimal" if board.closed else "feasible"
    facts: dict[str, Any] = {"status": status, "guarantee": board.guarantee, "_new": links}
    if board.infeasible:
        facts = {"status": "infeasible", "reason": board.reason}
    elif links is None:
        facts = {"status": "unknown", "reason": UNKNOWN_REASONS[stop]}
    return Design(
        problem=problem,
        cost=state.cost,
        lower_bound=None if board.infeasible else state.lower_bound,
        stop_reason="optimal" if facts["status"] == "optimal" else stop,
        seconds=state.seconds,
        _history=tuple(board.history),
        _settings=settings.as_json(),
        **facts,
    )
