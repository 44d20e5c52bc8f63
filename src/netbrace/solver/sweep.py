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
    each = replace(
        settings, threads=(settings.threads or 1) if place.slots else settings.workers // abreast
    )
    shares = settings.method == "auto"  # the paper's algorithm stands alone
    whole = Deadline()
    done: list[Design] = []

    def solve(values: dict[str, float], problem: Problem) -> Scenario:
        best = _cheapest_valid(problem, done) if shares else None
        deadline, begin = Deadline(settings.time_limit, whole), as_proposal(best) if best else start
        design = replace(
            place.run(deadline, run, problem, each, deadline, begin, None), problem=problem
        )
        if (
            place.slots
            and design.cost is not None
            and any(violations(problem._instance, design._new, problem.sites))
        ):
            design = run(problem, each, deadline, begin, None)
        done.append(design)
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


def _cheapest_valid(problem: Problem, designs: Sequence[Design]) -> Design | None:
    instance = problem._instance
    found = sorted(
        (each for each in list(designs) if each.cost is not None),
        key=lambda each: instance.cost_of(each._new),
    )
    return next(
        (each for each in found if not any(violations(instance, each._new, problem.sites))), None
    )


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
