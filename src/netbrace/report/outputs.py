"""Output files: the format goes by the extension, and a file is replaced whole or not at all."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

from netbrace.model.design import Design
from netbrace.model.errors import bad
from netbrace.report.document import as_json, design_document
from netbrace.report.link_table import links_csv

DESIGN_WRITERS: dict[str, Callable[[Design], str | bytes]] = {
    ".json": lambda design: as_json(design_document(design)),
    ".csv": links_csv,
}


def check_output(path: Path, extensions: Collection[str], inputs: Iterable[str] = ()) -> None:
    if path.suffix.lower() not in extensions:
        fault = f"cannot write {path.suffix or 'a file without an extension'}"
        raise bad(str(path), fault, f"Use one of: {', '.join(extensions)}.")
    folder = path.resolve().parent
    if not folder.is_dir():
        raise bad(str(path), f"there is no folder {path.parent}", "Create it first.")
    if path.is_dir() or not os.access(folder, os.W_OK):
        raise bad(str(path), "cannot write a file there", "Choose another path.")
    if path.exists() and any(os.path.exists(each) and path.samefile(each) for each in inputs):
        raise bad(str(path), "this file is an input", "Choose another name for the output.")


def write_design(design: Design, path: str | os.PathLike[str]) -> None:
    target = Path(path)
    check_output(target, DESIGN_WRITERS)
    if design.cost is None and target.suffix.lower() != ".json":
        raise bad(str(path), "there is no design to write", "Only .json records the reason.")
    replace_file(target, DESIGN_WRITERS[target.suffix.lower()](design))


def replace_file(path: Path, content: str | bytes) -> None:
    path = path.resolve()
    draft = path.with_name(f".netbrace-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content.encode(errors="replace") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
