"""Results go to standard output; progress, notes and errors go to standard error."""

import contextlib
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import IntEnum
from pathlib import Path
from typing import Any

from netbrace.model.wording import amount
from netbrace.report.outputs import replace_file
from netbrace.report.summary import percent, printable
from netbrace.solver.board import Progress

# A message with no place in a file is about an option, and names it as Python does.
KEYWORD = re.compile(
    r"^(connectivity|degree|gap|seed|threads|method|merge|disjoint"
    r"|encoding|decimal|scheduler)\b(?= is )"
    r"|\b(m(in|ax)_[a-z]+|(fixed|unit)_cost|time_limit|input_links)\b"
)


class Exit(IntEnum):
    VALID = 0
    IMPOSSIBLE = 1
    BAD_INPUT = 2
    UNKNOWN = 3


def show(lines: Iterable[str]) -> None:
    print("\n".join(map(printable, lines)))


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def complain(error: object) -> None:
    text = str(error)
    if KEYWORD.match(text):
        text = KEYWORD.sub(lambda found: "--" + found[0].replace("_", "-"), text)
    note(f"Error: {text}")


def write_all(
    paths: Iterable[Path], writers: Mapping[str, Callable[[Any], str | bytes]], result: object
) -> bool:
    """False if some file could not be written; the caller then prints the result as JSON."""
    written = True
    for path in paths:
        try:
            replace_file(path, writers[path.suffix.lower()](result))
            note(f"Wrote {path}")
        except Exception as error:  # whatever went wrong, the result must not be lost
            complain(f"cannot write {path} ({error}). The result is on standard output, as JSON.")
            written = False
    return written


@contextlib.contextmanager
def progress_line(unit: str) -> Iterator[Callable[[Progress], None] | None]:
    """A callback that keeps one line up to date, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return

    def update(state: Progress) -> None:
        cost = "none yet" if state.cost is None else amount(state.cost, unit)
        gap = "" if state.gap is None else f"  gap {percent(state.gap)}"
        line = f"{state.seconds:5.1f} s  cost {cost}  bound {amount(state.lower_bound, unit)}{gap}"
        print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)

    try:
        yield update
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)
