"""Solve many variants of a problem side by side, each starting from the others' designs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from netbrace.model.clock import Deadline
from netbrace.model.design import Design
from netbrace.model.problem import Problem
from netbrace.model.proposal import Proposal, as_proposal
from netbrace.model.tolerances import OPTIMAL_GAP
from netbrace.solver.cluster import Place
from netbrace.solver.settings import Settings
from netbrace.solver.solve import run
from netbrace.verify.rules import violations

TRAVEL_SECONDS = 30  # for a worker to start up, and for a large scenario to go and come back


@dataclass(frozen=True)
class Scenario:
    values: dict[str, float]
    design: Design


def sweep(
    problems: Sequence[tuple[dict[str, float], Problem]],
    settings: Settings,
    start: Proposal | None,
    on_done: Callable[[Scenario], None],
    place: Place,
) -> list[Scenario]:
    """The time limit is per scenario. After Ctrl-C, each reports what it has."""
    abreast = min(place.slots or settings.workers, len(problems))
    threads = (settings.threads or 1) if place.slots else settings.workers // abreast
    each, whole = replace(settings, threads=threads), Deadline()
    shares = settings.method == "auto"  # the paper's algorithm stands alone
    done: list[Design] = []

    def solve(values: dict[str, float], problem: Problem) -> Scenario:
        best = _cheapest_valid(problem, done) if shares else None
        done.append(
            design := _solve_at(place, problem, each, whole, as_proposal(best) if best else start)
        )
        on_done(scenario := Scenario(values, design))
        return scenario

    with ThreadPoolExecutor(abreast) as pool:
        futures = [pool.submit(solve, *problem) for problem in problems]
        try:
            for future in futures:
                future.result()
        except KeyboardInterrupt:
            whole.expire()
    scenarios = [future.result() for future in futures]
    return [
        replace(one, design=_improved(one.design, done)) if shares else one for one in scenarios
    ]


def _solve_at(
    place: Place, problem: Problem, settings: Settings, whole: Deadline, start: Proposal | None
) -> Design:
    """A scenario that comes back late, wrong or not at all is solved here."""
    patience = Deadline(2 * settings.time_limit + TRAVEL_SECONDS, whole)
    design = place.run(patience, _solve, problem, settings, whole, start)
    if place.slots and design.cost is not None and not _is_valid(design, problem):
        design = _solve(problem, settings, whole, start)
    return replace(design, problem=problem)


def _solve(problem: Problem, settings: Settings, whole: Deadline, start: Proposal | None) -> Design:
    return run(problem, settings, Deadline(settings.time_limit, whole), start, None)


def _is_valid(design: Design, problem: Problem) -> bool:
    return not any(violations(problem._instance, design._new, problem.sites))


def _cheapest_valid(problem: Problem, designs: Sequence[Design]) -> Design | None:
    instance = problem._instance
    found = sorted(
        (each for each in list(designs) if each.cost is not None),
        key=lambda each: instance.cost_of(each._new),
    )
    return next((each for each in found if _is_valid(each, problem)), None)


def _improved(design: Design, others: Sequence[Design]) -> Design:
    """A looser scenario never shows a higher cost than a stricter one's design gives it."""
    if design.status in ("optimal", "infeasible") or not (
        best := _cheapest_valid(design.problem, others)
    ):
        return design
    cost = design.problem._instance.cost_of(best._new)
    if cost >= (math.inf if design.cost is None else design.cost):
        return design
    bound = min(design.lower_bound or 0.0, cost)
    closed = bound >= cost * (1 - OPTIMAL_GAP)
    return replace(
        design,
        status="optimal" if closed else "feasible",
        cost=cost,
        lower_bound=bound,
        reason=None,
        _new=best._new,
    )
