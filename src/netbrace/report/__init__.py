"""Everything that people and other programs get to see of a design."""
