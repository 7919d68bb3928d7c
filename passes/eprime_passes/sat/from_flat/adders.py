"""The old place of these names."""

from eprime_passes.sat.primitives.adders import Weighted, word_of

__all__ = ["Weighted", "word_of"]
