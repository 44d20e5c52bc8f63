"""Time and memory to a first design as the network grows; each run has a fresh process."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import netbrace

SIZES = (1000, 10_000, 100_000)
REPEATS = 3  # single timings differ by a third and more on a shared machine
KINDS = {"connectivity 2": {}, "connectivity 3, 3 ports": {"connectivity": 3, "max_degree": 3}}
MAPS = {"uniform": "-", "clustered": "--", "crowded": ":", "globe": "-."}


def problem_on(kind_of_map, size, options):
    rng = np.random.default_rng(0)
    points = rng.random((size, 2))
    if kind_of_map == "clustered":
        points = points[rng.integers(size // 500, size=size)] + rng.normal(0, 0.001, (size, 2))
    elif kind_of_map == "crowded":
        points[: size // 4] = points[0]
    elif kind_of_map == "globe":
        points = np.column_stack((np.arcsin(2 * points[:, 0] - 1), np.pi * (2 * points[:, 1] - 1)))
        return netbrace.Problem.from_points(np.degrees(points), geographic=True, **options)
    return netbrace.Problem.from_points(points, **options)


def first_design(kind_of_map, size, options):
    """Seconds to a design, seconds for its check and failure analysis, and megabytes."""
    problem = problem_on(kind_of_map, size, options)
    design = netbrace.solve(problem, gap=100, time_limit=300)
    started = time.perf_counter()
    verdict = netbrace.verify(problem, design)
    assert verdict.ok
    assert not verdict.analysis.bridges
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return design.seconds, time.perf_counter() - started, memory


def median_run(pool, name, size, kind):
    runs = [pool.submit(first_design, name, size, KINDS[kind]).result() for _ in range(REPEATS)]
    median = np.median(runs, axis=0)
    figures = "{:5.2f} s {:5.2f} s {:4.0f} MB".format(*median)
    spread = f"(design in {min(runs)[0]:.2f} to {max(runs)[0]:.2f} s)"
    print(f"  {kind:24} {name:10} {size:7,} sites {figures}  {spread}")
    return median


def main():
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    ax = figure.add_subplot(xscale="log", yscale="log")
    ax.set(xlabel="sites", ylabel="seconds to a verified first design")
    spawn = multiprocessing.get_context("spawn")
    print(f"First design; check and failure analysis; peak memory (medians of {REPEATS} runs)")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        for colour, kind in enumerate(KINDS):
            for name, dashes in MAPS.items():
                runs = [median_run(pool, name, size, kind) for size in SIZES]
                seconds, _, memory = np.array(runs).T
                growth = f"{seconds[-1] / seconds[-2]:.1f} and {memory[-1] / memory[-2]:.1f}"
                print(f"    over the last step, time and memory grow {growth} times")
                ax.plot(SIZES, seconds, f"C{colour}o{dashes}", label=f"{kind}, {name}", ms=3)
    figure.legend(loc="outside right center", fontsize="small", frameon=False)
    figure.savefig(Path(__file__).parents[1] / "docs/figures/scaling.png", dpi=110)


if __name__ == "__main__":
    main()
