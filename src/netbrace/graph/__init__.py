"""Local connectivity, splitting and detachment. Only the names in `__all__` are public."""

from netbrace.graph.operations import detach, reduce_degrees, split_off, splittable_pair

__all__ = ["detach", "reduce_degrees", "split_off", "splittable_pair"]


def __dir__() -> list[str]:
    return __all__
