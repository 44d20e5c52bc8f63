"""How much sooner two threads reach the cost that one reaches in a given time."""

import math

import netbrace
from benchmarks.scaling import KINDS, problem_on

SIZE, SECONDS = 20_000, 40


def time_to_reach(problem, cost):
    reached = []

    def watch(state):
        if state.cost is not None and state.cost <= cost and not reached:
            reached.append(state.seconds)
            raise KeyboardInterrupt

    design = netbrace.solve(problem, threads=2, time_limit=SECONDS, progress=watch)
    assert netbrace.verify(problem, design).ok
    return min(reached, default=math.inf)


def main():
    print(f"Two threads against one thread's {SECONDS} s, on {SIZE:,} sites")
    for kind, options in KINDS.items():
        problem = problem_on("uniform", SIZE, options)
        alone = netbrace.solve(problem, threads=1, time_limit=SECONDS)
        seconds = time_to_reach(problem, alone.cost)
        print(f"  {kind:24} {seconds:5.1f} s, {SECONDS / seconds:.2f} times as fast")


if __name__ == "__main__":
    main()
