"""GML. NetworkX's parser refuses the repeated labels and parallel edges of published files."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import Any

from netbrace.formats.network import Attributes, Network
from netbrace.formats.source import Source
from netbrace.model.draft import Draft
from netbrace.model.errors import bad
from netbrace.model.limits import MAX_NESTING

TOKEN = re.compile(r'"[^"]*"?|#[^\n]*|[\[\]\n]|[^\s\[\]"]+')
Entries = list[tuple[str, Any, int]]
"""(key, text or nested entries, line)."""


def gml_draft(source: Source) -> Draft:
    graphs = [
        value for key, value, _ in _parse(source) if key == "graph" and isinstance(value, list)
    ]
    if len(graphs) != 1:
        raise bad(source.name, f"it holds {len(graphs)} graphs", "GML needs one 'graph [ ... ]'.")
    network = Network(
        source, "GML", directed=any(entry[:2] == ("directed", "1") for entry in graphs[0])
    )
    for key, value, line in graphs[0]:
        if key not in ("node", "edge") or isinstance(value, str):
            continue
        own, where = _attributes(value), f"line {line}"
        for needed in ("id",) if key == "node" else ("source", "target"):
            if needed not in own:
                raise bad(f"{source.name}, {where}", f"the {key} has no {needed}", "Give it one.")
        if key == "node":
            network.nodes.append((own["id"], own, where))
        else:
            network.edges.append((own["source"], own["target"], own, where))
    return network.draft()


def _attributes(entries: Entries) -> Attributes:
    drawn = [
        each
        for key, value, _ in entries
        if key == "graphics" and isinstance(value, list)
        for each in value
        if each[0] in ("x", "y")
    ]
    return {key: value for key, value, _ in drawn + entries if isinstance(value, str)}


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line = 1
    for token in map(re.Match.group, TOKEN.finditer(text)):
        if token[0] not in "#\n":
            yield token, line
        line += token.count("\n")


def _parse(source: Source) -> Entries:
    stack: list[Entries] = [[]]
    tokens = _tokens(source.text)
    for key, line in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        value = next(tokens, ("]", line))[0]
        if not key[0].isalpha() or value == "]" or value.count('"') == 1:
            raise bad(
                f"{source.name}, line {line}",
                f"{key[:40]!r} is not a key with a value",
                "Check the brackets and quotation marks.",
            )
        if value != "[":
            stack[-1].append((key, html.unescape(value.strip('"')), line))
        elif len(stack) > MAX_NESTING:
            raise bad(
                f"{source.name}, line {line}",
                f"lists are nested over {MAX_NESTING} deep",
                "Flatten them.",
            )
        else:
            stack.append([])
            stack[-2].append((key, stack[-1], line))
    if len(stack) > 1:
        raise bad(source.name, "a '[' is never closed", "Is the file cut short?")
    return stack[0]
