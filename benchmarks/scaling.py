"""Time and memory to a first design as the network grows; each size runs in a fresh process."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import netbrace

SIZES = (1000, 10_000, 100_000)
KINDS = {"connectivity 2": {}, "connectivity 3, 3 ports": {"connectivity": 3, "max_degree": 3}}


def first_design(size, options):
    problem = netbrace.Problem.from_points(np.random.default_rng(0).random((size, 2)), **options)
    design = netbrace.solve(problem, gap=100, time_limit=300)
    assert netbrace.verify(problem, design).ok
    return design.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    ax = figure.add_subplot(
        xscale="log", yscale="log", xlabel="sites", ylabel="seconds to a first design"
    )
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        for kind, options in KINDS.items():
            results = [pool.submit(first_design, size, options).result() for size in SIZES]
            for size, (seconds, memory) in zip(SIZES, results, strict=True):
                print(f"first design  {kind:24} {size:7,} sites {seconds:6.1f} s {memory:5.0f} MB")
            ax.plot(SIZES, [seconds for seconds, _ in results], "o-", label=kind)
    ax.legend()
    figure.savefig(Path(__file__).parents[1] / "docs/figures/scaling.png", dpi=110)


if __name__ == "__main__":
    main()
