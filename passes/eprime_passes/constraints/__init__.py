"""A file per global constraint: its signature, folding, meaning, decomposition and propagator.

Each is a `GlobalConstraint`, and has a line in the table of `rewriting/global_constraints.py`.
"""
