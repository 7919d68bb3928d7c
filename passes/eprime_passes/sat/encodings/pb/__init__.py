"""Encodings of pseudo-Boolean sums."""
