"""Heuristics that find designs and improve them; they prove nothing about cost."""
