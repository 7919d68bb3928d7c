"""A file per global constraint: its signature, folding, meaning, decomposition and propagator.

Each is a `GlobalConstraint` with the name of its file, by which it is found.
"""
