"""The old place of these names."""

from eprime_passes.sat.from_flat.translation import Translation as Encoder

__all__ = ["Encoder"]
