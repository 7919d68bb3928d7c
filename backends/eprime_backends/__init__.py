"""Emitters for solver formats, and runners for the solvers."""
