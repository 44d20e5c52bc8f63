"""The `netbrace` command."""

import io
import os
import sys
import threading

import click

from netbrace._version import __version__
from netbrace.cli import solve, sweep, verify
from netbrace.cli.console import Exit, complain
from netbrace.model.errors import InputError
from netbrace.solver.driver import WORKER_NAME


@click.group(
    commands=[solve.solve_command, verify.verify_command, sweep.sweep_command],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="netbrace %(version)s")
def app() -> None:
    """Design the cheapest network that survives failures.

    \b
    Examples:
      netbrace solve sites.csv --connectivity 3 --max-degree 4 -o plan.json
      netbrace verify sites.csv plan.json --connectivity 3 --max-degree 4

    \b
    Exit codes:
      0  a valid design          2  bad input or usage
      1  none exists (or fails)  3  nothing found within the limits
    """


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Names need not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    code = run()
    if any(thread.name == WORKER_NAME for thread in threading.enumerate()):
        # A solver call is slow to return. All is written, so do not wait for it.
        sys.stdout.flush()
        os._exit(code)
    sys.exit(code)


def run() -> int:
    try:
        return int(app.main(prog_name="netbrace", standalone_mode=False))
    except click.ClickException as error:
        error.show()
    except InputError as error:
        complain(error)
    except click.Abort:
        complain("interrupted before there was a result")
        return Exit.UNKNOWN
    return Exit.BAD_INPUT
