"""Enumeration, optimisation and hints, on top of a solver that only answers one question."""
