"""Rewriting the arithmetic that an SMT logic lacks."""
