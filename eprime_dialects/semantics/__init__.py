"""Domains, matrices, types, and the value and bounds of each operator."""
