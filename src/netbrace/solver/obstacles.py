"""Port counts that plainly rule out every design, each with the change that would lift it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from netbrace.model.instance import Instance
from netbrace.model.wording import counted


def port_obstacle(instance: Instance, names: Sequence[str]) -> str | None:
    return _too_few_ports(instance, names) or _odd_degree_sum(instance)


def _too_few_ports(instance: Instance, names: Sequence[str]) -> str | None:
    short = np.flatnonzero(instance.floor > instance.max_degree)
    if not len(short):
        return None
    site = short[np.argmax((instance.floor - instance.max_degree)[short])]
    need = int(instance.floor[site])
    if need == instance.existing_degree[site]:
        cause, other = f"already has {counted(need, 'existing link')}", ""
    elif need == instance.top_demand[site]:
        cause, other = f"needs {counted(need, 'disjoint path')}", ", or lower the connectivity"
    else:
        cause, other = f"has a min_degree of {need}", ", or lower its min_degree"
    alike = f" The same kind of limit stops {counted(len(short) - 1, 'other site')}." * (
        len(short) > 1
    )
    ports = counted(instance.max_degree[site], "port")
    return (
        f"{names[site]} {cause} but has only {ports}. Raise its max_degree to {need}{other}.{alike}"
    )


def _odd_degree_sum(instance: Instance) -> str | None:
    total = int(instance.floor.sum(dtype=np.int64))
    if total % 2 == 0 or (instance.floor < instance.max_degree).any():
        return None
    return (
        f"Every site must use exactly all of its ports, {total:,} in all, but that is odd and each"
        " link takes two. Give any one site one more port."
    )
