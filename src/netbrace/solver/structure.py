"""What can be told about an instance from its shape alone."""

from __future__ import annotations

from dataclasses import replace

from netbrace.model.geometry import Metric
from netbrace.model.instance import Instance


def without_dominated_designs(instance: Instance) -> Instance:
    """An instance with fewer designs and the same optimum, which makes for a better bound.

    With true distances and a demand of 2 everywhere, parallel links never pay. If a doubled link
    uv is a cut, replace one copy and a neighbouring link uw by vw; if not, drop a copy.
    """
    if (
        instance.size > 2
        and instance.geometry.metric in (Metric.EUCLIDEAN, Metric.SPHERE)
        and instance.candidates is None
        and instance.is_unrestricted
        and (instance.level == 2).all()
        and (instance.floor == 2).all()
    ):
        return replace(instance, max_parallel=1)
    return instance
