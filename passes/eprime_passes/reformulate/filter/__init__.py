"""Constraint propagation and shaving over the expressions of an `unrolled` module.

Every value is a node with a domain, and every op is a propagator between its operands and its
result. Propagators must be sound and need not be complete: filtering only narrows domains, and
leaves it to simplification to drop constraints.
"""
