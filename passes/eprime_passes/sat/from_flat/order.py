"""The old place of these names."""

from eprime_passes.sat.primitives.ladders import pairwise_sums

__all__ = ["pairwise_sums"]
