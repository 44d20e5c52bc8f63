"""Local connectivity, splitting and detachment."""
