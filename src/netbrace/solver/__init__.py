"""Which engines run, within which limits, and the best design and bound so far."""
