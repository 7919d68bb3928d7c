"""The old place of these names."""

from eprime_passes.sat.from_flat.relations.linear import LinearSum

__all__ = ["LinearSum"]
