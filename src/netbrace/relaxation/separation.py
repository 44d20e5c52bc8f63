"""Find cut rows that a fractional design violates."""

from __future__ import annotations

import numpy as np

from netbrace.graph.networks import demands_of
from netbrace.kernels.cuts import write_short_cuts
from netbrace.kernels.demands import DemandSweep
from netbrace.kernels.multigraph import Multigraph
from netbrace.kernels.row_writer import RowWriter
from netbrace.model.instance import Instance
from netbrace.model.pairs import Pairs
from netbrace.model.tolerances import CUT_VIOLATION
from netbrace.relaxation.rows import Rows


def short_cuts(instance: Instance, support: Pairs, rng: np.random.Generator) -> Rows:
    """Violated cut rows; there are none only if `support` meets every demand."""
    graph, out = Multigraph(instance.size, instance.relay), RowWriter()
    graph.add_all(support.u, support.v, support.values, False)
    write_short_cuts(DemandSweep(graph, demands_of(instance, rng)), out, CUT_VIOLATION)
    return Rows.written(out)
