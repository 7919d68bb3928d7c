"""Recognising global constraints that a model writes out by hand."""
