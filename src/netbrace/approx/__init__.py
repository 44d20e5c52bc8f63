"""Fukunaga and Nagamochi's polynomial-time algorithm."""
