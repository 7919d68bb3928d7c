"""Solving with CP-SAT in process."""
