"""Essence Prime text to the `eprime` dialect."""
