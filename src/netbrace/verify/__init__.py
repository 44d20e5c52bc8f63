"""The independent check of a design. It shares no code with the engines, not even flows."""
