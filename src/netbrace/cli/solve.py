"""`netbrace solve`."""

import sys
from pathlib import Path
from typing import Any

import click

from netbrace.cli import options
from netbrace.cli.console import Exit, complain, note, progress_line, show
from netbrace.model.clock import Deadline
from netbrace.model.design import Design
from netbrace.report.document import as_json, design_document
from netbrace.report.outputs import DESIGN_WRITERS, check_output
from netbrace.report.summary import design_summary
from netbrace.solver.settings import Settings
from netbrace.solver.solve import run

EXIT_CODES = {"infeasible": Exit.IMPOSSIBLE, "unknown": Exit.UNKNOWN}


@click.command("solve")
@options.with_options(options.PROBLEM_OPTIONS)
@options.input_argument
@options.with_options(options.SOLVER_OPTIONS)
@click.option("--start", metavar="DESIGN", help="Begin from an earlier design.")
@options.output_option(DESIGN_WRITERS)
@options.json_option
def solve_command(
    path: str, start: str | None, outputs: tuple[Path, ...], json: bool, **values: Any
) -> Exit:
    """Design the cheapest network that meets the demands.

    \b
    Examples:
      netbrace solve sites.csv                      survive any one link failure
      netbrace solve sites.csv --connectivity 3 --max-degree 4 -o links.csv
      netbrace solve sites.csv --sites tiers.csv --time-limit 120 --json
    """
    problem_options = options.chosen(values, options.PROBLEM_OPTIONS)
    settings = Settings(**options.chosen(values, options.SOLVER_OPTIONS))
    deadline = Deadline(settings.time_limit)
    for output in outputs:
        check_output(output, DESIGN_WRITERS, options.input_files(path, problem_options))
    problem, proposal = options.load(path, start, values, problem_options)
    with progress_line(problem.unit) as progress:
        design = run(problem, settings, deadline, proposal, progress)
    written = [_write(design, output) for output in outputs]
    if json or not all(written):  # whatever went wrong with a file, the design is not lost
        sys.stdout.write(as_json(design_document(design)))
    else:
        show(design_summary(design, list_hint=not outputs))
    return EXIT_CODES.get(design.status, Exit.VALID) if all(written) else Exit.BAD_INPUT


def _write(design: Design, path: Path) -> bool:
    if design.cost is None and path.suffix.lower() != ".json":
        note(f"Note: {path} is not written, as there is no design")
        return True
    try:
        design.write(path)
    except (OSError, ValueError) as error:
        complain(f"cannot write {path} ({error}). The design is on standard output, as JSON.")
        return False
    note(f"Wrote {path}")
    return True
