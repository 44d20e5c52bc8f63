"""The `netbrace` command."""

import io
import sys

import click

from netbrace._version import __version__
from netbrace.cli import solve, verify
from netbrace.cli.console import Exit, complain
from netbrace.model.errors import InputError


@click.group(
    commands=[solve.solve_command, verify.verify_command],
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
        sys.stdout.reconfigure(
            errors="backslashreplace"
        )  # names need not fit the terminal's encoding
    try:
        app(prog_name="netbrace")
    except InputError as error:
        complain(error)
        sys.exit(Exit.BAD_INPUT)
