"""The old place of these names."""

from eprime_passes.sat.from_flat.relations.pairs import Term

__all__ = ["Term"]
