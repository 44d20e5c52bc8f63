"""Branch and cut, for a whole instance or for one region of it."""
