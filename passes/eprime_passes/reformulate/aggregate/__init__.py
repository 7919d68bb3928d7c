"""Collecting small constraints into global ones."""
