"""How much sooner two threads reach the cost that one reaches in a given time."""

import math
import statistics

import netbrace
from benchmarks.scaling import KINDS, problem_on

SIZE, SECONDS = 20_000, 40
SEEDS = range(5)  # the cost falls slowly by then, so one run's luck shifts the time a lot


def speed_up(problem, seed):
    cost = netbrace.solve(problem, threads=1, seed=seed, time_limit=SECONDS).cost
    reached = []

    def watch(state):
        if state.cost is not None and state.cost <= cost and not reached:
            reached.append(state.seconds)
            raise KeyboardInterrupt

    design = netbrace.solve(problem, threads=2, seed=seed, time_limit=SECONDS, progress=watch)
    assert netbrace.verify(problem, design).ok
    return SECONDS / min(reached, default=math.inf)


def main():
    print(f"Two threads against one thread's {SECONDS} s, on {SIZE:,} sites")
    for kind, options in KINDS.items():
        problem = problem_on("uniform", SIZE, options)
        ratios = [speed_up(problem, seed) for seed in SEEDS]
        each = ", ".join(f"{ratio:.2f}" for ratio in ratios)
        print(f"  {kind:24} {statistics.median(ratios):.2f} times as fast (median of {each})")


if __name__ == "__main__":
    main()
