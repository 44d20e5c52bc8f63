"""The problem and its answer as frozen values, with arrays inside."""
