"""`netbrace.solve`: from a problem to a verified design."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, Literal

from netbrace.approx.algorithm import approximate
from netbrace.graph.neighbours import likely_pairs
from netbrace.model.clock import Deadline, OutOfTime
from netbrace.model.design import Design, Status
from netbrace.model.problem import Problem
from netbrace.model.tolerances import OPTIMAL_GAP
from netbrace.relaxation.master import Infeasible
from netbrace.solver.board import Board, Progress
from netbrace.solver.obstacles import port_obstacle
from netbrace.solver.settings import DEFAULT_TIME_LIMIT, Settings


def solve(
    problem: Problem,
    *,
    method: Literal["auto", "approx"] = "auto",
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Callable[[Progress], object] | None = None,
) -> Design:
    """Design the cheapest network that can be found within the limits."""
    settings = Settings(method, time_limit)
    return run(problem, settings, Deadline(time_limit), progress)


def run(
    problem: Problem,
    settings: Settings,
    deadline: Deadline,
    progress: Callable[[Progress], object] | None,
) -> Design:
    instance = problem._instance
    board = Board(instance, problem.sites, deadline, settings.gap)

    def on_bound(bound: float) -> None:
        board.raise_bound(bound)
        if progress:
            progress(board.progress())

    if reason := port_obstacle(instance, problem.sites):
        board.prove_infeasible(reason)
        return _design(problem, board, settings)
    with contextlib.suppress(OutOfTime):
        try:
            result = approximate(
                instance, likely_pairs(instance, board.deadline), board.deadline, on_bound
            )
        except Infeasible:
            board.prove_infeasible("The links that can be built cannot meet the demands.")
        else:
            if result.design is not None:
                board.offer(result.design)
                board.guarantee = result.guarantee
            board.stop("finished")
    board.stop("time_limit")
    return _design(problem, board, settings)


def _design(problem: Problem, board: Board, settings: Settings) -> Design:
    state = board.progress()
    common: dict[str, Any] = {
        "stop_reason": board.stop_reason,
        "seconds": state.seconds,
        "_settings": settings.as_json(),
    }
    if board.infeasible:
        return Design(problem=problem, status="infeasible", reason=board.reason, **common)
    if board.design is None or state.gap is None:
        return Design(problem=problem, status="unknown", reason="No design was found.", **common)
    status: Status = "optimal" if state.gap <= OPTIMAL_GAP else "feasible"
    return Design(
        problem=problem,
        status=status,
        cost=state.cost,
        lower_bound=state.lower_bound,
        guarantee=board.guarantee,
        _new=board.design,
        **common,
    )
