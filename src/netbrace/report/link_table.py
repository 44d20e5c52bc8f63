"""A design's links as CSV."""

from __future__ import annotations

import csv
import io

from netbrace.formats.formulas import as_text_cell
from netbrace.model.design import Design


def links_csv(design: Design) -> str:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(["source", "target", "count", "existing", "cost"])
    for link in design.links:
        ends = as_text_cell(link.source), as_text_cell(link.target)
        writer.writerow([*ends, link.count, link.existing, link.cost])
    return out.getvalue()
