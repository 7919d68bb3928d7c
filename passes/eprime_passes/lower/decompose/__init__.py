"""Replacing what a back end lacks by what it has.

A decomposition gives a term with the same value as its op under every assignment, so it is right
under any connective. It may add variables if the constraints that it posts determine their values.
Those of the integer functions are here; that of a global constraint is in `constraints/`.
"""

from eprime_passes.lower.decompose.decompose import DecomposePass

__all__ = ["DecomposePass"]
