"""Encodings of tables."""
