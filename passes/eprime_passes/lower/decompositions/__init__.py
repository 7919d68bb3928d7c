"""Moved to `lower/decompose`."""
