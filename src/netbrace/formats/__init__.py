"""Readers, one per file format, over one shared table reader."""
